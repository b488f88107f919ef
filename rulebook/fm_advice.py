"""The letter of technical advice for someone who lives with FM blanketing."""

from rulebook.findings import MET, Finding, Outcome
from rulebook.phrases import spell_date, spell_distance

_COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")

_WHAT_IT_IS = (
    "Close to an FM transmitter, its signal can be strong enough to overload equipment that is "
    "working as designed. This is called blanketing. One station may be heard all over the dial, "
    "weaker stations may vanish, or television pictures may break up. The cure is nearly always to "
    "let less of the strong signal in. Try these steps in order, and stop when the trouble does."
)
_STEPS = (
    "1. Take out any antenna amplifier or booster, including one built into an indoor antenna. An "
    "amplifier overloads before the receiver does. If you need one, turn on its FM trap, or fit a "
    "filter between the antenna and the amplifier.",
    "2. For a radio, set any Local/DX switch to Local, shorten the whip antenna, and try the radio "
    "on the side of the building away from the transmitter. If it has an antenna socket, fit an "
    "attenuator of 6 to 20 dB, or a notch filter tuned to the strong station.",
    "3. For a television, fit an FM trap (a filter that blocks 88 to 108 MHz) in the antenna "
    "cable, ahead of any amplifier or splitter.",
    "4. Replace flat twin-lead or damaged cable with shielded RG-6 coaxial cable, and tighten "
    "every connector. Turn a directional antenna so that its side faces the transmitter.",
    "5. If the station is still heard with the antenna unplugged, or with the volume down, it is "
    "coming in on the wiring. Shorten speaker and power leads, and wind each a few turns through a "
    "clip-on ferrite core, close to the equipment.",
)
_CLOSING = (
    "Please do not climb on a roof or open equipment yourself. If the trouble goes on, tell us the "
    "make and model of the equipment, the stations or channels affected and what you have tried, "
    "and we will help you choose the right filter."
)


def letter(finding: Finding) -> tuple[str, ...]:
    received = spell_date(finding.circumstances.received_on)
    opening = f"Thank you for telling us about the interference on {received}."
    covering = [c for c in finding.candidates if c.inside == MET]
    source = next((c for c in covering if c.is_offender), covering[0] if covering else None)
    if source and source.distance_m is not None and source.bearing_deg is not None:
        direction = _COMPASS[round((source.bearing_deg + 180) / 45) % 8]
        opening += (
            f" The transmitter of {source.name} is about {spell_distance(source.distance_m)} to "
            f"the {direction} of you, close enough to cause it."
        )
    if finding.outcome is Outcome.ASSISTANCE_ONLY:
        opening += (
            " Under the FCC's rule (47 CFR 73.318), a station pays for remedies during the year "
            "after it starts program tests or replaces its antenna. Your complaint came outside "
            "that year, so the rule calls for technical help from the station, not for the cost "
            "of parts."
        )
    elif finding.outcome is Outcome.OWED:
        opening += (
            " Under the FCC's rule (47 CFR 73.318), the remedy must cost you nothing, so please "
            "talk to us before you buy any of the parts below."
        )
    return (opening, _WHAT_IT_IS, *_STEPS, _CLOSING)
