"""The examples in the documentation run as written."""

import re
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "python/README.md"])
def test_the_examples_run(page):
    text = (REPOSITORY / page).read_text(encoding="utf-8")
    examples = re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert examples
    Path("notes.txt").write_text("ribbit")
    names = {}
    for example in examples:
        exec(example, names)
