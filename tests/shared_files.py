"""The real files and reference values that sit beside a development checkout."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "tests/data"
SHARED = ROOT.parent / "shared"
CORPUS = SHARED / "corpus"
REFERENCE = SHARED / "reference"

needs_shared = pytest.mark.skipif(
    not CORPUS.is_dir(), reason="needs the real files in ../shared, which a plain clone lacks"
)
