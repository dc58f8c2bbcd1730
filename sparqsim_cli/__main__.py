"""`python -m sparqsim_cli`"""

from importlib import import_module

if __name__ == "__main__":
    # By name, since the commands join this package only when it is installed: their source is in `cli/`.
    import_module("sparqsim_cli.cli.main").main()
