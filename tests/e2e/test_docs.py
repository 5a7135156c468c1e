"""What holds across the pages of the manual. tests/outside runs each page's examples."""

import re
from collections import Counter

from harness import SOURCE


def test_no_two_pages_write_the_same_folder():
    writers = Counter()
    for page in [SOURCE / "README.md", *SOURCE.glob("docs/*.md")]:
        code = "".join(re.findall(r"^```(?:sh|python)\n(.*?)^```", page.read_text(), re.S | re.M))
        writers.update(set(re.findall(r'\bout="?([\w/.-]+)', code)))
    assert len(writers) > 5 and [name for name, pages in writers.items() if pages > 1] == []
