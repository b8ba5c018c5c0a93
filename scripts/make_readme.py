"""Write README.md by running nbs/index.ipynb. With --check, fail if it would change."""

import base64
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import nbformat
from run_notebooks import NBS, execute

ROOT = NBS.parent
PICTURE = Path("docs/readme.png")


def blocks(notebook: nbformat.NotebookNode) -> Iterator[str]:
    yield "<!-- Generated from nbs/index.ipynb by `make outputs`. Edit the notebook. -->"
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            yield re.sub(r"\]\((?!https?:|#)", "](nbs/", cell.source)
        elif not cell.source.startswith("#| hide"):
            yield f"```python\n{cell.source}\n```"
            for output in cell.outputs:
                if output.output_type == "stream":
                    if output.name == "stdout":
                        yield f"```text\n{output.text}```"
                else:
                    yield f"![The options, and what the search measured]({PICTURE.as_posix()})"


def main() -> int:
    notebook, readme = execute(NBS / "index.ipynb"), ROOT / "README.md"
    text = "\n\n".join(blocks(notebook)) + "\n"
    if "--check" in sys.argv:
        if stale := readme.read_text(encoding="utf-8") != text:
            print("README.md is out of date; run `make outputs`")
        return int(stale)
    readme.write_text(text, encoding="utf-8")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    (picture,) = (output.data["image/png"] for output in outputs if "data" in output)
    (ROOT / PICTURE).write_bytes(base64.b64decode(picture))
    return 0


if __name__ == "__main__":
    sys.exit(main())
