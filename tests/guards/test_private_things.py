"""Alpine's private things carry marker words. No route may give one to another licensee."""

import re
from dataclasses import replace
from datetime import timedelta

import pytest
from django.db.models import F
from django.urls import reverse

from complaints.services.notes import add_note
from core.audit import topic_of
from core.events import run_pending
from core.tables import run_import
from dashboard.digest import send_digests
from dashboard.kinds import IMPORT_KINDS
from notifications.models import Message
from tests.guards import addresses, world_cases, world_plans, world_stations
from tests.guards.addresses import FOR_USERS
from tests.guards.contents import words_in, words_of
from tests.guards.doors import DOORS
from tests.guards.doors.cases import CLUES, FACTS
from tests.guards.doors.kinds import ANY_USER, PUBLIC
from tests.guards.texts import MAY_READ, markers_in
from tests.support.plans import approve

pytestmark = pytest.mark.django_db
OTHERS = ("outsider", "partner", "undisclosed")
LISTS = [door for door in FOR_USERS if not door.on and door.access is ANY_USER]


def searches(visitor, person):
    """Each list, asked in turn by each filter that could point at something private."""
    world = visitor.world
    pointers = {
        "q": ["zq"],
        "licensee": [world.alpine.pk],
        "complaint": [world.own_case.pk, world.hidden_case.pk],
        "reference": [world.own_case.reference, world.hidden_case.reference],
        "topic": [topic_of(world.own_case), topic_of(world.plan)],
        "plan": [world.plan.pk],
        "transmitter": [world.silent.pk],
        "tower": [world.tower.pk],
        "holder": [world.holder.pk],
        "service": ["FM"],
    }
    for door in LISTS:
        for name in addresses.parameters_of(visitor, door, person):
            yield from (f"{reverse(door.name)}?{name}={one}" for one in pointers.get(name, ()))
    everywhere = "box=30,-100,45,-90&service=all"
    yield from (f"{reverse(name)}?{everywhere}" for name in ("tower-points", "transmitter-points"))
    for name in ("plan-add", "complaint-log", "api:case-step-log"):
        yield from (f"{reverse(name)}?transmitter={one.pk}" for one in (world.silent, world.fm))


def own_pages(world, person):
    yield reverse("calendar-link", args=[getattr(world, f"{person}_feed")])
    yield reverse("calendar-month", args=[2026, 10])
    yield reverse("api:calendar-entries") + "?first=2026-01-01&last=2027-12-31"
    yield from addresses.downloads()


def markers_by_address(visitor, person, urls):
    answers = addresses.read_all(visitor, person, urls)
    return {url: found for url, answer in answers if (found := markers_in(words_of(answer)))}


@pytest.mark.parametrize("person", OTHERS)
def test_no_page_file_or_search_gives_another_licensee_a_private_word(visitor, world, person):
    private = (world.own_case, world.hidden_case, world.silent, world.draft, world.letter)
    urls = [url for door in FOR_USERS for url in addresses.for_each(private, door, world, person)]
    urls += [*searches(visitor, person), *own_pages(world, person)]

    found = markers_by_address(visitor, person, urls)

    assert {url: words for url, words in found.items() if words - MAY_READ[person]} == {}
    assert set().union(*found.values()) == MAY_READ[person]


@pytest.mark.parametrize("person", ["manager", "administrator"])
def test_those_who_may_read_the_private_words_do_get_them(visitor, world, person):
    urls = [door.url(world, person) for door in FOR_USERS if "api:" in door.name]
    found = markers_by_address(visitor, person, urls)
    assert set().union(*found.values()) == MAY_READ[person]


@pytest.mark.parametrize("person", ["outsider", "undisclosed"])
def test_private_work_changes_no_count_map_or_byte_that_others_get(visitor, world, person):
    def look():
        urls = [door.url(world, person) for door in FOR_USERS if door.access["outsider"] == "yes"]
        urls += [*searches(visitor, person), *own_pages(world, person)]
        return {
            url: re.sub(r"\w{64}", "a CSRF token", words_in(answer.content))
            for url, answer in addresses.read_all(visitor, person, urls)
            # It shows a new secret each time.
            if url != reverse("two-step-on")
        }

    before = look()
    case = world_cases.log(world, world.own_tower, "zqcase")
    world_cases.spend(world, case, "zqcase", world.alpine)
    world_cases.spend(world, world.hidden_case, "zqundisclosed", world.alpine)
    add_note(actor=world.staff, case=world.hidden_case, text="zqnote", shared=True)
    approve(world_plans.plan(world, "another"))
    for tower in (world.cedar_hill, world.quarry, world.empty_tower):
        world_stations.add_silent(world, tower, f"zqsilent {tower.pk}")
    run_pending()
    after = look()

    assert {url: after[url] for url in before if after[url] != before[url]} == {}


@pytest.mark.parametrize(
    ("route", "link", "shown"),
    [
        ("party-link", "party_link", {"zqshared"}),
        ("party-link", "cover_link", set()),
        ("complainant-status", "status_link", set()),
        ("notice-link", "notice_link", {"zqplan"}),
    ],
)
def test_a_signed_link_shows_its_own_record_alone(visitor, world, route, link, shown):
    answer = visitor.ask("anonymous", "GET", reverse(route, args=[getattr(world, link)]))
    assert (answer.status, markers_in(words_of(answer))) == (200, shown)


def test_a_link_opens_no_page_of_another_purpose(visitor, world):
    links = {door.name: door for door in addresses.READS if door.on.endswith(("_link", "_feed"))}
    for door in links.values():
        for other in links.keys() - {door.name}:
            url = reverse(other, args=door.args(world, "staff"))
            assert visitor.ask("anonymous", "GET", url).status == 404, url


def test_mail_to_other_licensees_carries_only_what_they_may_read(world):
    send_digests()
    readers = {
        "partner": ("bayside", "partner", "late@", "dogwood"),
        "outsider": ("cedar", "outsider", "fir"),
        "undisclosed": ("elm", "undisclosed@"),
    }
    found = {person: set() for person in readers}
    for message in Message.objects.exclude(to__startswith="zq"):
        for person, names in readers.items():
            if any(name in message.to for name in names):
                found[person] |= markers_in(words_in(bytes(message.source.raw)))
    assert found == {person: MAY_READ[person] for person in readers}


@pytest.mark.parametrize("person", ["outsider", "partner"])
def test_a_refusal_names_no_private_record_that_was_pointed_at(visitor, world, person):
    """Each reference in each body is swapped, in turn, for a private record of the same kind."""
    private = {
        type(getattr(world, name)): name for name in ("own_case", "silent", "plan", "bounced")
    }
    pointed = [
        replace(door, body=door.body | {field: f"@{private[type(record)]}"})
        for door in DOORS
        for field, value in door.body.items()
        if door.access is not PUBLIC
        and type(record := getattr(world, str(value)[1:], None)) in private
    ]
    intake = next(door for door in DOORS if door.name == "api:complaint-list" and door.saves)
    for extra in ({"offending_transmitter": "@silent"}, {"assignee": "@colleague"}):
        pointed.append(replace(intake, body=FACTS | extra))
    assign = next(door for door in DOORS if door.name == "api:complaint-assign")
    pointed.append(replace(assign, body={"assignee": "@colleague"}))

    for door in pointed:
        answer = visitor.ask(person, door.method, door.url(world, person), door.data(world, person))
        assert not answer.changed, door
        assert markers_in(words_of(answer)) <= MAY_READ[person], door


def test_likely_duplicates_are_only_cases_that_the_asker_may_see(visitor, world):
    for name, body in (("api:case-step-duplicates", CLUES), ("complaint-preview", FACTS)):
        clues = {**body, "email": "zqcase@example.org", "latitude": world.own_case.latitude}
        found = {
            person: "zqcase" in words_of(visitor.ask(person, "POST", reverse(name), clues))
            for person in ("staff", "partner")
        }
        assert found == {"staff": True, "partner": False}


@pytest.mark.parametrize("kind", ["transmitters", "complaints", "plans"])
def test_an_import_tells_an_outsider_nothing_of_our_records(visitor, world, tmp_path, kind):
    """Not even, by calling a row unchanged, that a guess was right."""
    export = visitor.ask("manager", "GET", reverse("api:export-file", args=[kind, "csv"]))
    path = tmp_path / "ours.csv"
    path.write_bytes(export.content)

    ours, theirs = (
        run_import(IMPORT_KINDS[kind], path, actor=actor, dry_run=True)
        for actor in (world.administrator, world.outsider)
    )

    assert (ours.problem_count, ours.added, ours.changed) == (0, 0, 0)
    assert theirs.problem_count
    # What has been on the air is a shared fact. That leaves one transmitter.
    assert theirs.unchanged == (ours.unchanged - 1 if kind == "transmitters" else 0)


def test_a_transmitter_that_was_never_on_the_air_opens_no_agreement(visitor, world):
    """Otherwise anyone could read a tower's agreements, unseen, by entering one there."""
    with_a_stake = world_stations.add_transmitter(
        actor=world.outsider, licensee=world.cedar, name="Spare", tower=world.tower
    )
    assert not with_a_stake.is_shared
    for url in (
        reverse("tower-agreements", args=[world.tower.pk]),
        reverse("api:sharing-agreement-detail", args=[world.agreement.pk]),
    ):
        assert visitor.ask("outsider", "GET", url).status == 404
    ours = visitor.ask("manager", "GET", reverse("agreement-add", args=[world.tower.pk]))
    assert b"Bayside" in ours.content
    assert b"Cedar" not in ours.content


def test_an_import_lets_staff_add_a_telemetry_receiver_but_not_move_one(world, tmp_path):
    def problems(actor, latitude):
        path = tmp_path / "receivers.csv"
        path.write_text(f"name,latitude,longitude,antenna_height_m\nField,{latitude},-94,10\n")
        return run_import(IMPORT_KINDS["telemetry"], path, actor=actor).problem_count

    assert [problems(world.staff, 38), problems(world.staff, 37)] == [0, 1]
    assert problems(world.manager, 37) == 0


def test_only_an_administrator_is_told_how_much_mail_is_waiting(visitor, world):
    Message.objects.update(queued_at=F("queued_at") - timedelta(days=1))
    for person, is_told in (("outsider", False), ("administrator", True)):
        page = visitor.ask(person, "GET", reverse("health")).content
        assert b"Mail is backing up" in page
        assert (b"1 message is still unsent" in page) == is_told
