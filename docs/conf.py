"""Sphinx settings. scripts/build_docs.py prepares the pages."""

project = "smq_nb"
extensions = ["myst_nb", "sphinx.ext.autodoc"]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
myst_heading_slug_func = "build_docs.jupyter_anchor"  # so that one link works in both places

default_role = "py:obj"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "smq_nb"
html_static_path = ["static", "../.cache/mathjax"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
html_theme_options = {"top_of_page_buttons": []}
mathjax_path = "tex-svg-full.js"
