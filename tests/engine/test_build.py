"""The build's search for OpenMP, with a compiler that refuses `-fopenmp` as Apple's does."""

import subprocess
import sys

import pytest

setuptools = pytest.importorskip("setuptools")

COMPILER = """#!/bin/sh
case " $* " in
*" -Xpreprocessor -fopenmp "*) ;;
*" -fopenmp "*) exit 1 ;;
esac
exec cc "$@"
"""
HEADER = "#define omp_pause_soft 1\n#define omp_pause_resource_all brewed\nint brewed(int);\n"


@pytest.mark.skipif(sys.platform != "linux", reason="it makes a library as Linux names them")
def test_homebrews_libomp_is_found(tmp_path, monkeypatch):
    from sparqsim_cli.engine.build import BuildEngine

    folder, compiler = tmp_path / "opt" / "libomp", tmp_path / "apple-cc"
    for part in ("include", "lib"):
        (folder / part).mkdir(parents=True)
    (folder / "include" / "omp.h").write_text(HEADER)
    library = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", folder / "lib" / "libomp.so"]
    subprocess.run(library, input=b"int brewed(int kind) { return kind; }", check=True)
    compiler.write_text(COMPILER)
    compiler.chmod(0o755)
    monkeypatch.setenv("CC", str(compiler))
    monkeypatch.delenv("SPARQSIM_NO_OPENMP", raising=False)
    found = []

    class Search(BuildEngine):
        def build_extensions(self):
            found.append(self._find_openmp())

    for prefix in (tmp_path / "elsewhere", tmp_path):
        monkeypatch.setenv("HOMEBREW_PREFIX", str(prefix))
        search = Search(setuptools.Distribution({"ext_modules": [setuptools.Extension("probe", [])]}))
        search.ensure_finalized()
        search.run()
    without, (compiling, linking) = found
    assert f"-I{folder}/include" not in without[0]
    assert compiling == ["-Xpreprocessor", "-fopenmp", f"-I{folder}/include"]
    assert linking == [f"-L{folder}/lib", f"-Wl,-rpath,{folder}/lib", "-lomp"]
