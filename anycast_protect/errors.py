"""What can go wrong after the input has been accepted. All share the base `Error`."""

from __future__ import annotations

from sndlib_io import Error, InputError


class NoPlanError(Error):
    """No plan exists, or none was found before the run stopped."""


class InfeasibleError(NoPlanError):
    """It is proven that no plan exists."""


class VerificationError(Error):
    """A plan does not do what it claims."""


class MethodError(Error):
    """A method crashed, or returned a wrong plan or bound."""


class UnsupportedError(InputError):
    """The method or scheme cannot handle this problem."""
