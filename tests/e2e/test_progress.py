"""The progress line, on a terminal."""

import fcntl
import os
import re
import struct
import subprocess
import termios

import pytest

from harness import FHME, LEAN, arguments


@pytest.mark.parametrize(
    ("columns", "pattern"), [(80, r"t = .* of .* left"), (30, r"\d+%, .* left"), (6, r"\d+%.*")]
)
@pytest.mark.sampled
def test_line_fits_the_pane(columns, pattern):
    screen, terminal = os.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    command = [FHME, *arguments("--problem=landau1d --t-end=1e5", LEAN)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal) as process:
        os.close(terminal)
        shown = ""
        while not (line := re.search(r"\r([^\r\n]+)\x1b\[K", shown)):
            shown += os.read(screen, 1000).decode()
        process.kill()
    os.close(screen)
    assert len(line[1]) < columns and re.fullmatch(pattern, line[1])
