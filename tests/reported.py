"""Reads numbers out of messages and pages, without depending on the words round them."""

import html
import re

import numpy as np

NUMBER = re.compile(r"(?:(?<![\d.])-)?\d+(?:\.\d+)?")


def numbers(text):
    return [float(number) for number in NUMBER.findall(text)]


def states(text, *values, within=0.00051):
    """Tells whether each value has a number of its own in the text. The default suits three decimals."""
    unused = numbers(text)
    for value in values:
        nearest = min(unused, key=lambda number: abs(number - value), default=np.inf)
        if not abs(nearest - value) <= within:
            return False
        unused.remove(nearest)
    return True


def assert_states(texts, *values, within=0.00051):
    """Asserts that the text, or one of several texts by itself, states all the values."""
    texts = [texts] if isinstance(texts, str) else texts
    assert any(states(text, *values, within=within) for text in texts), (values, texts)


def messages(result, code):
    return [finding.message for finding in result.findings if finding.code == code]


def cures(result, code, *key):
    """Lists the values that the cures of these findings give to the key whose path ends with `key`."""
    changes = (change for f in result.findings if f.code == code for cure in f.cures for change in cure.set)
    return [change.value for change in changes if tuple(change.path[-len(key) :]) == key]


def _texts(tags, markup):
    elements = re.findall(rf"<({tags})(?: [^>]*)?>(.*?)</\1>", markup, re.S)
    return [html.unescape(re.sub("<[^>]*>", " ", inner)) for _, inner in elements]


def paragraphs(page):
    """Lists the text of each paragraph and each list item of a page."""
    return _texts("p|li", page.read_text("utf-8"))


def rows(page):
    """Lists the text of each table row of a page."""
    return _texts("tr", page.read_text("utf-8"))


def comments(program):
    """Lists the comments of a program. One that runs over several lines is joined."""
    return re.findall(r"\((.*?)\)", program.replace(")\n(- ", " "))
