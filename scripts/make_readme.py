"""Write README.md by running nbs/index.ipynb. With --check, fail if it would change."""

import re
import sys
from collections.abc import Iterator

import nbformat
from run_notebooks import NBS, execute

ROOT = NBS.parent


def blocks(notebook: nbformat.NotebookNode) -> Iterator[str]:
    yield "<!-- Generated from nbs/index.ipynb by `make outputs`. Edit the notebook. -->"
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            yield re.sub(r"\]\((?!https?:|#)", "](nbs/", cell.source)
        elif not cell.source.startswith("#| hide"):
            yield f"```python\n{cell.source}\n```"
            for output in cell.outputs:
                if output.get("name") == "stdout":
                    yield f"```text\n{output.text}```"


def main() -> int:
    notebook, readme = execute(NBS / "index.ipynb"), ROOT / "README.md"
    text = "\n\n".join(blocks(notebook)) + "\n"
    if "--check" in sys.argv:
        if stale := readme.read_text(encoding="utf-8") != text:
            print("README.md is out of date; run `make outputs`")
        return int(stale)
    readme.write_text(text, encoding="utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(main())
