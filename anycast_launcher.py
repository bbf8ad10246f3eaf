"""The command `anycast-protect`. It stands outside the packages, to run before they load."""

import gc


def main() -> None:
    gc.disable()  # importing makes no garbage, and looking for it takes a tenth of a small solve
    from anycast_protect import cli

    gc.freeze()
    gc.set_threshold(2_000_000)  # a large plan is millions of objects, and none is garbage
    gc.enable()
    cli.main()
