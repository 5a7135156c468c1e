"""configure on systems unlike Debian, which a few headers imitate."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import SOURCE, call

pytestmark = pytest.mark.long


def hdf5_without(name):
    return f"#define {name} hidden\n#include_next <hdf5.h>\n#undef {name}\n"


@pytest.fixture
def configure(tmp_path):
    """Configures a copy of the sources, with the given headers ahead of the system's."""
    shutil.copytree(SOURCE / "build-aux", "build-aux", copy_function=shutil.copy)
    os.mkdir("core")
    for name in ("configure", "Makefile.in", "fhme.pc.in", "core/main.c"):
        shutil.copy(SOURCE / name, name)

    def with_headers(headers):
        os.mkdir("mock")
        for name, text in headers.items():
            Path("mock", name).write_text(text)
        flags = f"{os.environ.get('CC', 'cc')} -I{tmp_path}/mock -L{tmp_path}"
        options = [f"CC={flags}", "CFLAGS=-O0", "--disable-dependency-tracking"]
        return call(options, program=["./configure"])

    return with_headers


def test_separate_libiconv_and_hdf5_without_locking_control(configure):
    compiler = [*shlex.split(os.environ.get("CC", "cc")), "-shared", "-xc", "-", "-olibiconv.so"]
    subprocess.run(compiler, input="void libiconv_open(void) {}", text=True, check=True)
    process = configure(
        {
            "iconv.h": "#define iconv_open libiconv_open\n#include_next <iconv.h>\n",
            "hdf5.h": hdf5_without("H5Pset_file_locking"),
        }
    )
    assert process.returncode == 0, process.stderr
    makefile = Path("Makefile").read_text()
    assert "-liconv" in makefile and "-DHAVE_DECL_H5PSET_FILE_LOCKING=0" in makefile


@pytest.mark.parametrize(
    ("header", "text", "phrase"),
    [
        ("iconv.h", "#error absent\n", "GNU libiconv"),
        ("H5pubconf.h", "#define H5_HAVE_PARALLEL 1\n", "parallel build"),
        ("hdf5.h", hdf5_without("H5F_LIBVER_V18"), "1.10.2"),
    ],
    ids=["no iconv", "parallel HDF5", "old HDF5"],
)
def test_unsuitable_library_is_named(configure, header, text, phrase):
    process = configure({header: text})
    assert process.returncode != 0 and phrase in process.stderr
