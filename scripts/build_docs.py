"""Build the site in _docs/: nbdev processes the notebooks, and Sphinx renders them."""

import fnmatch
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
ROUTES = {
    "Use it": ["7_guides/0[1-3]*", "8_benchmarks/03*", "7_guides/0[45]*", "reference"],
    "Learn the paper": ["2_paper/*", "glossary"],
    "Go beyond it": [
        "3_beyond/0[124]*",
        "4_searching/03*",
        "3_beyond/0[7-9]*",
        "3_beyond/1[0-3]*",
    ],
    "Look inside": ["machinery"],
}
MACHINERY = {  # whatever is on no route
    "Working on the package": ["7_guides/*", "api", "8_benchmarks/*"],
    "The problem": ["1_problem/*"],
    "Orders and baselines": ["3_beyond/*"],
    "Searching": ["4_searching/*"],
    "Reading tables": ["5_data/*"],
    "Interfaces": ["6_interfaces/*"],
    "Groundwork": ["0_groundwork/*"],
}
PREFACE = "These notebooks build and test the rest of the package. The first has a map of them."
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


def contents(sections: dict[str, list[str]], unlisted: list[str], flags: str = "") -> str:
    """A table of contents for each section. It takes the pages that it lists out of `unlisted`."""
    trees = []
    for caption, patterns in sections.items():
        pages = [page for pattern in patterns for page in fnmatch.filter(unlisted, pattern)]
        unlisted[:] = [page for page in unlisted if page not in pages]
        lines = ["```{toctree}", f"{flags}:maxdepth: 1", f":caption: {caption}", "", *pages, "```"]
        trees.append("\n".join(lines))
    return "\n\n".join(trees)


def adapt(path: Path, sidebar: str) -> None:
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
        notebook.cells.append(nbformat.v4.new_markdown_cell(sidebar))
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
    notebooks = sorted(pages.rglob("*.ipynb"))
    unlisted = [path.relative_to(pages).with_suffix("").as_posix() for path in notebooks]
    unlisted += ["reference", "machinery"]
    sidebar = contents(ROUTES, unlisted, ":hidden:\n")
    for path in notebooks:
        adapt(path, sidebar)
    machinery = f"# The machinery\n\n{PREFACE}\n\n{contents(MACHINERY, unlisted)}\n"
    (pages / "machinery.md").write_text(machinery, encoding="utf-8")
    (pages / "reference.rst").write_text(reference(), encoding="utf-8")
    flags = ["-q", "-W", "-c", str(ROOT / "docs"), "-d", str(BUILD / "doctrees")]
    if build_main([*flags, str(pages), str(BUILD / "html")]):
        return 1
    (BUILD / "html").rename(SITE)
    return 0


if __name__ == "__main__":
    sys.exit(main())
