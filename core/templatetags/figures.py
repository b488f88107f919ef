"""Numbers with their units."""

from decimal import Decimal

from django import template

register = template.Library()


@register.filter
def figure(value: float | None, places: int = 2) -> str:
    """Grouped thousands and no trailing zeros: 2,000 or 49.9."""
    if value is None:
        return ""
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


@register.filter
def distance(metres: float | None) -> str:
    if metres is None:
        return ""
    return f"{metres:,.0f} m" if metres < 10_000 else f"{figure(metres / 1000, 1)} km"


@register.filter
def money(amount: Decimal | None) -> str:
    if amount is None:
        return ""
    return f"{'−' if amount < 0 else ''}${abs(amount):,.2f}"


@register.simple_tag
def position(latitude: float | None, longitude: float | None) -> str:
    if latitude is None or longitude is None:
        return "Not known"
    return (
        f"{abs(latitude):.5f}° {'S' if latitude < 0 else 'N'}, "
        f"{abs(longitude):.5f}° {'W' if longitude < 0 else 'E'}"
    )
