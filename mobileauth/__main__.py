"""The entry point of the `mobileauth` command, and of `python -m mobileauth`."""

import gc


def main() -> None:
    # Loading makes hardly any garbage, and looking for some takes a good part of the start.
    gc.disable()
    from mobileauth import cli

    gc.freeze()
    gc.enable()
    cli.main(prog_name="mobileauth")


if __name__ == "__main__":
    main()
