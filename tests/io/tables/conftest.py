"""Tables saved as text or as workbooks."""

import zipfile

import openpyxl
import pytest


@pytest.fixture
def saved(tmp_path):
    """Text, or rows by sheet. `edit` changes the workbook; `patch` maps old XML to new."""

    def save(content, edit=None, patch=None):
        path = tmp_path / "table"
        if isinstance(content, str):
            path.write_text(content)
            return path
        book = openpyxl.Workbook()
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in (
                [line.split(",") for line in rows.split()] if isinstance(rows, str) else rows
            ):
                sheet.append(row)
        if edit:
            edit(book)
        book.save(path)
        if patch:
            with zipfile.ZipFile(path) as archive:
                parts = {name: archive.read(name).decode() for name in archive.namelist()}
            for old, new in patch.items():
                assert any(old in text for text in parts.values()), old
                parts = {name: text.replace(old, new) for name, text in parts.items()}
            with zipfile.ZipFile(path, "w") as archive:
                for name, text in parts.items():
                    archive.writestr(name, text)
        return path

    return save
