"""Compiles `engine_c/` with its cffi binding. setuptools loads this file on its own, for the build."""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cffi import FFI
from setuptools import Extension
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

SOURCES = Path("engine_c")
HEADER = SOURCES / "include" / "sparqsim.h"
COSTS = HEADER.with_name("costs.h")
FLAGS = ["-std=c11", "-ffp-contract=fast", "-fno-math-errno", "-fvisibility=hidden", "-pthread"]

HOMEBREW_PREFIXES = ["/opt/homebrew", "/usr/local"]  # on Apple's processors, and on Intel's
# The newest call that the engine makes: GCC and LLVM have had it since their versions 9.
OPENMP_PROBE = (
    "#include <omp.h>\nint main(void) { return omp_pause_resource_all(omp_pause_soft) < _OPENMP; }\n"
)

CALLBACKS = """extern "Python" {
    bool poll_python(void *);
    double checkpoint_python(void *, const sq_usage *);
    const sq_algebra *load_algebra_python(void *);
    sq_status gather_python(void *, const void *, void *, size_t);
    sq_status exchange_python(void *, const sq_parcel *, const sq_parcel *);
    sq_status retry_python(void *, const void *, size_t);
}"""


def openmp_forms() -> list[tuple[list[str], list[str]]]:
    """Compiler and linker flags, in the order to try them.

    Apple's clang refuses the first form, and has no library. Homebrew keeps its own off the search paths.
    """
    by_preprocessor = ["-Xpreprocessor", "-fopenmp"]
    forms = [(["-fopenmp"], ["-fopenmp"]), (by_preprocessor, ["-lomp"])]
    for prefix in dict.fromkeys(filter(None, [os.environ.get("HOMEBREW_PREFIX"), *HOMEBREW_PREFIXES])):
        folder = Path(prefix, "opt", "libomp")
        if (folder / "include" / "omp.h").exists():
            linking = [f"-L{folder}/lib", f"-Wl,-rpath,{folder}/lib", "-lomp"]
            forms.append(([*by_preprocessor, f"-I{folder}/include"], linking))
    return forms


def recipe_digest(sources: Iterable[str], command: Iterable[str]) -> str:
    """Of the sources and the flags. Folders are left out, since each build may have its own."""
    flags = [word.partition("/")[0] for word in command if word.startswith("-")]
    contents = [(name, Path(name).read_bytes()) for name in sources]
    return hashlib.sha256(repr((flags, contents)).encode()).hexdigest()


def write_binding(module: str, path: Path, digest: str) -> None:
    parts = re.findall(r'#include "(.+)"', HEADER.read_text())
    headers = "".join((HEADER.parent / part).read_text() for part in parts)
    headers += re.sub(r" = [^;]*", "", COSTS.read_text())
    declarations = re.sub(r"^#(?!define \w+ \d+$).*", "", headers, flags=re.MULTILINE)
    binding = FFI()
    binding.cdef(f"{declarations}{CALLBACKS} static char *const RECIPE;")
    source = f'#include "{HEADER.name}"\n#include "{COSTS.name}"\n#define RECIPE "{digest} " __VERSION__'
    binding.set_source(module, source, compiler_verbose=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    binding.emit_c_code(str(path))


class BuildEngine(build_ext):
    def get_source_files(self) -> list[str]:
        """What the source distribution must hold."""
        return [str(path) for path in sorted(SOURCES.rglob("*.[ch]"))]

    def build_extension(self, ext: Extension) -> None:
        binding = Path(self.build_temp) / "binding.c"
        compile_flags, link_flags = self._find_openmp()
        ext.depends = self.get_source_files()
        ext.sources = [str(binding)]
        ext.include_dirs = [str(SOURCES), str(HEADER.parent)]
        ext.libraries = ["m"]
        ext.extra_compile_args = [*FLAGS, os.environ.get("SPARQSIM_OPTIMISE", "-O3"), *compile_flags]
        ext.extra_link_args = ["-pthread", *link_flags]
        compiling = [*self.compiler.compiler_so, *ext.extra_compile_args]
        linking = [*self.compiler.linker_so, *ext.extra_link_args]
        write_binding(ext.name, binding, recipe_digest(ext.depends, [*compiling, *linking]))
        ext.extra_objects = self._compile_engine(ext)
        self.force = True  # a change of compiler or flags leaves no trace in the files' dates
        super().build_extension(ext)

    def _compile_engine(self, ext: Extension) -> list[str]:
        """setuptools would take the files one at a time."""

        def compile_file(name: str) -> str:
            (Path(self.build_temp) / name).parent.mkdir(parents=True, exist_ok=True)
            (compiled,) = self.compiler.compile(
                [name], self.build_temp, include_dirs=ext.include_dirs, extra_postargs=ext.extra_compile_args
            )
            return str(compiled)

        with ThreadPoolExecutor(min(8, os.cpu_count() or 1)) as pool:
            return list(pool.map(compile_file, [name for name in ext.depends if name.endswith(".c")]))

    def _find_openmp(self) -> tuple[list[str], list[str]]:
        if os.environ.get("SPARQSIM_NO_OPENMP"):
            return [], []
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder) / "probe.c"
            probe.write_text(OPENMP_PROBE)
            for compile_flags, link_flags in openmp_forms():
                try:
                    objects = self.compiler.compile([str(probe)], folder, extra_postargs=compile_flags)
                    self.compiler.link_executable(objects, "probe", folder, extra_postargs=link_flags)
                except (CompileError, LinkError):
                    continue
                return compile_flags, link_flags
        self.warn("the compiler has no OpenMP, or too old a one, so the engine will run on one thread")
        return [], []
