"""Build the site in _docs/: nbdev processes the notebooks, and Sphinx renders them."""

import inspect
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import nbformat
from nbdev.serve import proc_nbs
from sphinx.cmd.build import build_main

import smq_nb as smq
from smq_nb import examples, plots, widgets

ROOT = Path(__file__).resolve().parents[1]
CACHE, SITE = ROOT / ".cache", ROOT / "_docs"
BUILD = CACHE / "sphinx"  # myst-nb leaves working files beside the output folder
SIDEBAR = {
    "Guides": "7_guides/*",
    "The problem": "1_problem/*",
    "The paper": "2_paper/*",
    "Beyond the paper": "3_beyond/*",
    "Searching": "4_searching/*",
    "Your data": "5_data/*",
    "Interfaces": "6_interfaces/*",
    "Reference": "reference\napi",
    "Appendix: groundwork": "0_groundwork/*",
}
MODULES = {
    module.__name__: [name for name in module.__all__ if inspect.isfunction(getattr(module, name))]
    for module in (examples, plots, widgets)
}
NAMES = [name for name in smq.__all__ if name != "examples"]


def jupyter_anchor(heading: str) -> str:
    return heading.replace(" ", "-")


def fetch_mathjax() -> None:
    """The site carries its own MathJax, so that no page makes an outside request."""
    script = CACHE / "mathjax" / "tex-svg-full.js"
    if script.exists():
        return
    if not (npm := shutil.which("npm")):
        sys.exit("the site needs npm, once, to fetch MathJax")
    script.parent.mkdir(parents=True, exist_ok=True)
    subprocess.run([npm, "pack", "--silent", "mathjax@3.2.2"], cwd=CACHE, check=True)
    with tarfile.open(CACHE / "mathjax-3.2.2.tgz") as archive:
        member = archive.extractfile(f"package/es5/{script.name}")
        assert member is not None
        script.write_bytes(member.read())


def link_names(markdown: str) -> str:
    """Link each public name in backticks to the reference, unless it is in a heading or a link."""
    targets = {name: f"smq_nb.{name}" for name in NAMES}
    targets |= {f"plots.{name}": f"smq_nb.plots.{name}" for name in MODULES["smq_nb.plots"]}
    targets |= {name: f"smq_nb.examples.{name}" for name in MODULES["smq_nb.examples"]}
    return re.sub(
        r"(?ms)^```.*?^```|^#[^\n]*|\[[^\]\n]*\]\(|`([^`\n]+)`",
        lambda m: f"{{py:obj}}`{m[1]} <{targets[m[1]]}>`" if m[1] in targets else m[0],
        markdown,
    )


def adapt(path: Path) -> None:
    """Turn what nbdev leaves for Quarto into what myst-nb understands."""
    notebook = nbformat.read(path, 4)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "python"}
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = link_names(cell.source)
        else:
            if re.search(r"(?m)^#\| *echo: false", cell.source):
                cell.metadata.tags = ["remove-input"]
            cell.source = re.sub(r"(?m)^#\|.*\n", "", cell.source)
    if path.stem == "index":
        trees = (
            f"```{{toctree}}\n:hidden:\n:glob:\n:caption: {caption}\n\n{pages}\n```"
            for caption, pages in SIDEBAR.items()
        )
        notebook.cells.append(nbformat.v4.new_markdown_cell("\n\n".join(trees)))
    nbformat.write(notebook, path)


def entry(module: str, name: str) -> str:
    """A name's documentation, with a link to the notebook that defines it."""
    thing = getattr(sys.modules[module], name)
    source = re.search(
        r"File to edit: \.\./nbs(/.*)\.ipynb", inspect.getsource(sys.modules[thing.__module__])
    )
    assert source is not None
    where = f"   Defined in :doc:`{source[1]}`.\n"
    if inspect.isclass(thing):
        # Users receive these three, and do not build them.
        shown = "()" if thing in (smq.Plan, smq.Policy, smq.Result) else ""
        flags = "   :members:\n   :inherited-members:\n"
        return f".. autoclass:: {module}.{name}{shown}\n{flags}\n{where}"
    return f".. autofunction:: {module}.{name}\n\n{where * (module == 'smq_nb')}"


def reference() -> str:
    parts = ["API reference\n=============\n", ".. currentmodule:: smq_nb\n"]
    for module, names in {"smq_nb": NAMES, **MODULES}.items():
        parts += [f"{module}\n{'-' * len(module)}\n", *(entry(module, name) for name in names)]
    return "\n".join(parts)


def main() -> int:
    fetch_mathjax()
    for stale in (SITE, BUILD):
        shutil.rmtree(stale, ignore_errors=True)
    pages: Path = proc_nbs(force=True)
    for path in pages.rglob("*.ipynb"):
        adapt(path)
    (pages / "reference.rst").write_text(reference(), encoding="utf-8")
    flags = ["-q", "-W", "-c", str(ROOT / "docs"), "-d", str(BUILD / "doctrees")]
    if build_main([*flags, str(pages), str(BUILD / "html")]):
        return 1
    (BUILD / "html").rename(SITE)
    return 0


if __name__ == "__main__":
    sys.exit(main())
