"""The other names that people give to columns. Units, case and spacing are handled elsewhere."""

_ALIASES = {
    "address": "street address, street, home address, complainant address, service address",
    "antenna_height_m": "height, antenna height agl, height agl, agl, rad center, centerline",
    "call_sign": "call, call letters",
    "closed_date": "date closed, closed, closed on, close date, date resolved, resolved date",
    "complainant": "complainant name, name, full name, customer, customer name, caller, "
    "resident, subscriber, reported by",
    "counties": "county, fips, county fips, fips code, fips codes, county codes",
    "coverage_km": "coverage radius, radius",
    "description": "details, complaint, problem, notes, comments, symptoms",
    "effective_date": "date effective, effective, effective on, date, on air date, on air, "
    "change date, start date",
    "email": "email address, mail, contact email, complainant email",
    "erp_kw": "effective radiated power",
    "erp_w": "effective radiated power",
    "exclusion": "excluded, exclusion reason",
    "expires": "expiry, expiration, expiry date, expiration date, expires on, expired date",
    "haat_m": "height above average terrain",
    "installed_date": "date installed, installed, installed on, install date, installation date, "
    "date of installation",
    "latitude": "lat, site latitude, site lat, y",
    "licensee": "licensee name, license holder, licence holder, company, operator, carrier",
    "longitude": "lon, long, lng, site longitude, site lon, site long, x",
    "lower_mhz": "lower frequency, lower freq, low frequency, start frequency, freq low",
    "market": "bta, market code",
    "offending_transmitter": "offender, offending tx, offending station",
    "peak_eirp_w": "eirp, eirp peak",
    "phone": "phone number, phone no, telephone, telephone number, tel, contact phone",
    "plan": "plan name, plan id, plan reference, plan number",
    "postal_address": "address, mailing address",
    "radius_km": "service radius",
    "received_date": "date received, received, received on, received at, date of receipt, "
    "complaint date, date reported, reported date, date",
    "reference": "ref, ref no, ref number, reference no, reference number, case, case no, "
    "case number, case id, complaint id, complaint no, complaint number, ticket, id",
    "remedy_cost": "cost, cost of remedy, repair cost",
    "rule": "section, rule section, fcc rule",
    "service": "radio service, service type",
    "start_date": "date of start, start, planned start, starts on, on air date",
    "station_class": "class, class of station, station type",
    "tower": "tower name, tower id, site, site name, asr, asr no, asr number, asrn",
    "transmitter": "transmitter name, transmitter id, tx, tx name, tx id, station, call sign",
    "upper_mhz": "upper frequency, upper freq, high frequency, end frequency, freq high",
}


def usual_aliases(column: str) -> list[str]:
    return _ALIASES[column].split(", ") if column in _ALIASES else []
