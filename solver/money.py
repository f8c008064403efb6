"""Costs as they are shown, in the case's currency if it has one."""


def money_text(amount: float, currency: str, places: int = 2, signed: bool = False) -> str:
    """As in USD 1,234.50, -$12 or, with no currency, 1,234.50. `signed` puts + before a rise."""
    return priced(f"{amount:{'+' * signed},.{places}f}", currency)


def priced(figure: str, currency: str) -> str:
    """A figure that is already text. Its sign stays first."""
    digits = figure.lstrip("+-−")
    return figure.removesuffix(digits) + _before(currency) + digits


def money_format(number_format: str, currency: str) -> str:
    """An Excel number format that shows the currency, while the cell stays a number."""
    if not currency:
        return number_format
    label = _before(currency).replace('"', "")
    signs = [part[: len(part) - len(part.lstrip("+-"))] for part in number_format.split(";")]
    parts = zip(signs, number_format.split(";"), strict=True)
    return ";".join(f'{sign}"{label}"{part.removeprefix(sign)}' for sign, part in parts)


def money_heading(heading: str, currency: str) -> str:
    """For a column or an axis of bare figures."""
    return f"{heading} ({currency})" if currency else heading


def _before(currency: str) -> str:
    symbol = len(currency) == 1 and not currency.isalnum()
    return currency if symbol or not currency else f"{currency} "
