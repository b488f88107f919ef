"""Sites and their neighbours for the site checks, placed by distance."""

from datetime import date

from rulebook.geodesy import destination
from rulebook.site_checks.facts import Evidence, Site, Surroundings
from rulebook.site_checks.registry import assess

SALINA = (38.84, -97.61)


def away(kilometres, origin=SALINA, bearing=90):
    latitude, longitude = destination(*origin, bearing, kilometres * 1000)
    return float(latitude), float(longitude)


def make_site(service, band, at=SALINA, start_on=date(2010, 6, 1), **facts):
    lower, upper = band or (None, None)
    return Site(service, *at, start_on, lower_mhz=lower, upper_mhz=upper, **facts)


def section_of(citation, site, evidence=(), end_dates=None, **surroundings):
    sections = assess(site, Surroundings(**surroundings), evidence, end_dates)
    return next(section for section in sections if section.text.citation == citation)


def evidence_for(check, kind, field_strength_dbu=None):
    return Evidence(1, check.key, kind, check.basis, field_strength_dbu)
