"""The parts of a case's page that show its work. They share one reading of the records."""

from typing import Any, cast

from django import template

from complaints.access import may_void
from complaints.models.cases import Complaint, Step
from complaints.models.work import Remedy, Result, ShutdownState
from complaints.selectors import next_steps, shutdowns
from complaints.selectors.work import Work
from core.access import Role, actor_of, has_role

register = template.Library()

_BANNER_TONES: dict[str, str] = {
    ShutdownState.MUST_STOP: "bad",
    ShutdownState.QUESTION: "warn",
    ShutdownState.STOPPED: "warn",
    ShutdownState.DECLINED: "plain",
}
_RESULT_TONES: dict[str, str] = {
    Result.PENDING: "info",
    Result.WORKED: "good",
    Result.PARTLY: "warn",
    Result.FAILED: "bad",
}
_STEP_TONES: dict[str, str] = {Step.CONFIRMED_FIXED: "good", Step.CLOSED: "plain"}


def _work(context: template.RequestContext, case: Complaint) -> Work:
    # The bottom of this stack lasts for the whole page, across its included templates.
    known = cast(dict[str, Work], context.render_context.dicts[0])
    return known.setdefault(f"work on {case.pk}", Work(case))


@register.inclusion_tag("complaints/work/_shutdown.html", takes_context=True)
def shutdown_banner(context: template.RequestContext, case: Complaint) -> dict[str, Any]:
    actor, work = actor_of(context.request), _work(context, case)
    banners = [
        {
            "shutdown": shutdown,
            "tone": _BANNER_TONES[shutdown.state],
            "headline": shutdowns.headline(shutdown),
            "grounds": shutdowns.grounds(shutdown),
            "excuse": shutdowns.why_no_fix_is_needed(work, shutdown),
            "offers": next_steps.shutdown_steps(actor, work, shutdown),
        }
        for shutdown in reversed(work.shutdowns)
        if shutdown.state in _BANNER_TONES
    ]
    return {"banners": banners}


@register.inclusion_tag("complaints/work/_next_step.html", takes_context=True)
def next_step(context: template.RequestContext, case: Complaint) -> dict[str, Any]:
    actor, work = actor_of(context.request), _work(context, case)
    is_ours = has_role(actor, Role.MANAGER, case.licensee_id) and not case.merged_into_id
    return {
        "case": case,
        "tone": _STEP_TONES.get(case.step, "info"),
        "situation": next_steps.situation(work),
        "offers": [] if case.merged_into_id else next_steps.next_steps(actor, work),
        "can_erase": is_ours and not case.is_open and not case.erased_at,
    }


@register.inclusion_tag("complaints/work/_log.html", takes_context=True)
def work_log(context: template.RequestContext, case: Complaint) -> dict[str, Any]:
    actor, work = actor_of(context.request), _work(context, case)
    entries = reversed(work.entries)
    authors = {entry.licensee_id for entry in work.entries}
    unread = case.replies.filter(unread=True, licensee=actor.licensee_id)
    replies = unread.select_related("mail").defer("mail__raw").order_by("-id")
    return {
        "case": case,
        "actor": actor,
        "can_work": has_role(actor, Role.STAFF) and not (case.erased_at or case.merged_into_id),
        "entries": [(e, _RESULT_TONES[e.result] if isinstance(e, Remedy) else "") for e in entries],
        "voids_for": {pk for pk in authors if may_void(actor, case, pk)},
        "pictures": [each for each in work.attachments if each.file.image_type],
        "attachments": work.attachments,
        "answers": [a for a in work.activities if a.unread and a.licensee_id == actor.licensee_id],
        "replies": [] if case.veil else list(replies),
    }
