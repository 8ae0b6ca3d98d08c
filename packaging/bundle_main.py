"""The bundle's program. It also stands in for Python, which loky starts its helper processes with."""

import multiprocessing
import runpy
import sys

if __name__ == "__main__":
    multiprocessing.freeze_support()  # for the standard library's own
    match sys.argv[1:]:
        case ["-m", module, *arguments] if module.startswith("loky."):
            sys.argv[1:] = arguments
            runpy.run_module(module, run_name="__main__", alter_sys=True)
        case [*_flags, "-c", code] if code.startswith("from loky."):
            exec(code)
        case _:
            from retake.cli import main

            sys.exit(main())
