"""Model files, read and written."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import astuple

from lxml import etree

from sndlib_io.errors import InputError
from sndlib_io.files.atomic import send
from sndlib_io.files.source import Source, decode_text, read_bytes
from sndlib_io.files.xml_input import XmlStream, local_name
from sndlib_io.files.xml_output import Section, document
from sndlib_io.model.names import suggestion
from sndlib_io.problems import forms
from sndlib_io.problems.model import FIXED, LETTERED, Model, refuse_value
from sndlib_io.wording import at_line, listed, quoted


def read_model(source: Source | Model) -> Model:
    """From a native or XML file, or from letters such as `D-B-M-N-C-A-N-S`."""
    if isinstance(source, Model):
        return source
    if not isinstance(source, str | os.PathLike):
        cause = f"a {type(source).__name__} is not a model"
        raise InputError(cause, "Give a model file, or letters as in D-B-M-N-C-A-N-S.")
    is_path = not isinstance(source, str) or source == "-" or bool(set(source) & set("./\\"))
    if not is_path and not os.path.exists(source):
        return Model.from_letters(str(source))
    return parse_model(*read_bytes(source))


def parse_model(data: bytes, file: str) -> Model:
    text = decode_text(data, file)
    forms.expect("model", text, file)
    is_xml = forms.is_xml(text)
    parts = {part.element if is_xml else part.key: part for part in (*LETTERED, *FIXED)}
    letters: dict[str, str] = {}
    for line, key, value in (_xml_settings if is_xml else _native_settings)(text, file):
        if (part := parts.get(key)) is None:
            remedy = suggestion(key, parts) or f"A model has {listed(parts, 10)}."
            raise InputError(
                f"{quoted(key)} is not a setting of a model", remedy, file, at_line(line)
            )
        if part.key in letters:
            raise InputError(f"{key} is given twice", "Keep one of them.", file, at_line(line))
        by_name = {name: letter for letter, name in part.values.items()}
        if value.upper() not in by_name:
            error = refuse_value(part, value.upper(), lettered=False)
            raise InputError(error.cause, error.remedy, file, at_line(line))
        letters[part.key] = by_name[value.upper()]
    if missing := [key for key, part in parts.items() if part.key not in letters]:
        raise InputError(f"the model lacks {listed(missing, 10)}", "Give all ten settings.", file)
    try:
        return Model(*(letters[part.key] for part in LETTERED))
    except InputError as error:
        raise InputError(error.cause, error.remedy, file) from None


def _native_settings(text: str, file: str) -> Iterator[tuple[int, str, str]]:
    for line, content in forms.content_lines(text):
        key, equals, value = content.partition("=")
        if not equals:
            cause = f"{quoted(content)} is not of the form KEY = VALUE"
            raise InputError(cause, "Write one setting on each line.", file, at_line(line))
        yield line, key.strip().upper(), value.strip()


def _xml_settings(text: str, file: str) -> Iterator[tuple[int, str, str]]:
    xml = XmlStream(text, file)
    for element in xml.children(xml.root):
        if len(element):
            cause = f"<{local_name(element)}> holds elements"
            raise xml.error(cause, "Give its value as plain text.", element)
        yield xml.line(element), local_name(element), (element.text or "").strip()


def write_model(model: Model, path: Source, *, format: forms.Form | None = None) -> list[str]:
    """Write to a file, or to standard output for "-". Returns notices."""
    letters = (*astuple(model), *("" for _ in FIXED))
    values = [(p, p.values[k]) for p, k in zip((*LETTERED, *FIXED), letters, strict=True)]
    notices = []
    if forms.form_for(path, format, "model") == "native":
        settings = (f"{part.key} = {value}" for part, value in values)
        data = "\n".join([forms.header("model"), f"# model {model}", "", *settings, ""]).encode()
    else:
        elements = [etree.Element(part.element) for part, _ in values]
        for element, (_, value) in zip(elements, values, strict=True):
            element.text = value
        root = {"xmlns": "http://sndlib.zib.de/model", "version": "1.0"}
        data = document(Section("model", elements, root))
        if model.capacities == "S":
            notices.append(
                "SNDlib uses SINGLE_MODULAR_CAPACITIES, but its schema 1.0 lacks that value."
            )
    send(data, os.fspath(path))
    return notices
