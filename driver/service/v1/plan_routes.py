"""`/v1/plans`: start a plan, follow it, change it, and download it. A change always makes a new plan."""

from collections.abc import Mapping
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from vrptw_islands.driver.outputs.view.parts import PlanView
from vrptw_islands.driver.service.refusals import RefusalError
from vrptw_islands.driver.service.v1.attachments import attachment
from vrptw_islands.driver.service.v1.desk import Desk
from vrptw_islands.driver.service.v1.jobs import CheckJob, CompareJob, MoveJob, OutputJob, ReplanJob, SolveJob, ViewJob
from vrptw_islands.driver.service.v1.kept import KeptPlan
from vrptw_islands.driver.service.v1.problem_routes import KeyInPath
from vrptw_islands.driver.service.v1.schemas import (
    ComparisonInfo,
    Effort,
    Format,
    Key,
    MoveInfo,
    NewCheck,
    NewCopy,
    NewMove,
    NewPlan,
    NewReplan,
    PlanChange,
    PlanInfo,
)
from vrptw_islands.driver.service.vroom_routes import while_connected
from vrptw_islands.islands.settings import Settings

Wait = Annotated[float, Query(ge=0, le=3600, description="Hold the reply until the search ends, for so many seconds.")]
After = Annotated[int | None, Query(description="With `wait`: reply as soon as the revision is above this.")]

_MEDIA_TYPES: Mapping[Format, str] = {
    "json": "application/json",
    "vroom.json": "application/json",
    "geojson": "application/geo+json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "zip": "application/zip",
    "csv": "text/csv",
    "png": "image/png",
    "svg": "image/svg+xml",
    "sol": "text/plain",
}
_ANY_OUTPUT: dict[int | str, dict[str, Any]] = {200: {"content": {kind: {} for kind in _MEDIA_TYPES.values()}}}


def plan_routes(desk: Desk) -> APIRouter:
    router = APIRouter(prefix="/plans", tags=["plans"])

    @router.post("", status_code=201)
    async def start_plan(asked: NewPlan, wait: Wait = 0) -> PlanInfo:
        """Search for a plan. It goes on if the client hangs up."""
        needs, problem = desk.room_for(asked), desk.kept_problem(asked.problem)
        Settings.of(asked.choices())
        initial = desk.kept_plan(asked.initial) if isinstance(asked.initial, str) else asked.initial
        facts = {
            "made_by": "solve",
            "status": "queued",
            "objective": asked.objective,
            "parent": asked.initial if isinstance(initial, KeptPlan) else None,
        }
        with desk.plans.new_key() as key:
            desk.add_plan(key, asked.problem, asked.name, facts)
        desk.search(key, SolveJob(KeptPlan(problem, desk.plans.folder_of(key)), asked.choices(), initial), needs)
        return await desk.awaited(key, wait)

    @router.post("/checks", status_code=201)
    async def check_plan(asked: NewCheck, request: Request) -> PlanInfo:
        """Score anybody's routes, and keep them as a plan."""
        problem = desk.kept_problem(asked.problem)
        with desk.plans.new_key() as key:
            job = CheckJob(KeptPlan(problem, desk.plans.folder_of(key)), asked.routes)
            facts = await while_connected(request, desk.do(job, asked.problem))
            return desk.add_plan(key, asked.problem, asked.name, facts | {"made_by": "check"})

    @router.get("")
    async def list_plans(parent: Key | None = None) -> list[PlanInfo]:
        """The newest first. With `parent`, only those that were made of that one."""
        return [plan for plan in desk.plans.all() if parent in (None, plan.parent)]

    @router.get("/{plan}")
    async def show_plan(plan: KeyInPath, wait: Wait = 0, after: After = None) -> PlanInfo:
        """To follow a search, ask again and again with `wait`, and the last revision as `after`."""
        return await desk.awaited(plan, wait, after)

    @router.patch("/{plan}")
    async def change_plan(plan: KeyInPath, asked: PlanChange) -> PlanInfo:
        """Its name, or its pins."""
        edition = desk.plans[plan].edition
        if asked.edition not in (None, edition):
            raise RefusalError(409, "its name or pins were changed elsewhere meanwhile, so this change was not made")
        changes = {name: value for name, value in asked if value is not None}
        return desk.update(plan, **changes | {"edition": edition + 1})

    @router.post("/{plan}/copies", status_code=201)
    async def copy_plan(plan: KeyInPath, asked: NewCopy) -> PlanInfo:
        """The copy has no parent."""
        return desk.copy_plan(plan, asked.name)

    @router.delete("/{plan}", status_code=204)
    async def delete_plan(plan: KeyInPath) -> None:
        """Any search for it is stopped. Plans that were made from it stay."""
        await desk.delete_plan(plan)

    @router.post("/{plan}/stop")
    async def stop_plan(plan: KeyInPath) -> PlanInfo:
        """End its search, and keep the best plan so far."""
        return await desk.stop(plan)

    @router.post("/{plan}/resume")
    async def resume_plan(plan: KeyInPath, asked: Effort, wait: Wait = 0) -> PlanInfo:
        """Go on with a search that has ended or was interrupted. With no limit, it gets the time that it had left."""
        info, needs = desk.plans[plan], desk.room_for(asked)
        if info.is_active or info.made_by != "solve":
            raise RefusalError(409, "only a plan that was searched for from the start can go on, once it has ended")
        Settings.of(asked.choices())
        desk.update(plan, status="queued", error=None, name=info.name if asked.name is None else asked.name)
        desk.search(plan, SolveJob(desk.kept_plan(plan), asked.choices(), is_resumption=True), needs)
        return await desk.awaited(plan, wait)

    @router.post("/{plan}/moves")
    async def move_stop(plan: KeyInPath, asked: NewMove, request: Request) -> MoveInfo:
        """Put one stop at a place on a vehicle, and say what that costs and breaks."""
        old, kept = desk.plans[plan], desk.kept_plan(plan)
        if not asked.keep:
            return (await while_connected(request, desk.do(MoveJob(kept, asked, None), old.problem)))[0]
        with desk.plans.new_key() as key:
            job = MoveJob(kept, asked, desk.plans.folder_of(key))
            info, facts = await while_connected(request, desk.do(job, old.problem))
            info.plan = desk.add_plan(
                key, old.problem, asked.name or old.name, facts | {"made_by": "move", **old.handed_down()}
            )
        return info

    @router.post("/{plan}/replans", status_code=201)
    async def replan(plan: KeyInPath, asked: NewReplan, request: Request, wait: Wait = 0) -> PlanInfo:
        """Plan the rest of the day, and keep what is pinned. Events that do not fit are refused at once."""
        old, kept = desk.plans[plan], desk.kept_plan(plan)
        desk.room_for(asked)
        await while_connected(request, desk.do(ReplanJob(kept, asked, old.pins, None), old.problem))
        needs = desk.room_for(asked)
        with desk.plans.new_key() as key:
            facts = {"made_by": "replan", "status": "queued", "step": asked.in_words(), **old.handed_down()}
            desk.add_plan(key, old.problem, asked.name or old.name, facts)
        desk.search(key, ReplanJob(kept, asked, old.pins, desk.plans.folder_of(key)), needs)
        return await desk.awaited(key, wait)

    @router.get("/{plan}/comparisons/{other}", response_model=ComparisonInfo)
    async def compare_plans(plan: KeyInPath, other: KeyInPath, request: Request) -> ComparisonInfo:
        """Both are scored on the first one's problem."""
        job = CompareJob(desk.kept_plan(plan), desk.kept_plan(other))
        return ComparisonInfo.model_validate_json(
            await while_connected(request, desk.do(job, desk.plans[plan].problem))
        )

    @router.get("/{plan}/view", response_model=PlanView)
    async def view_plan(plan: KeyInPath, request: Request) -> Response:
        """All that it takes to draw and to list it, of the best plan so far."""
        info = desk.plans[plan]
        text = await while_connected(request, desk.do(ViewJob(desk.kept_plan(plan), info.is_active), info.problem))
        return Response(text, media_type="application/json")

    @router.get("/{plan}/outputs/{format}", response_class=Response, responses=_ANY_OUTPUT)
    async def download(plan: KeyInPath, format: Format, request: Request) -> Response:
        """Of the best plan so far, if the search is still going."""
        job = OutputJob(desk.kept_plan(plan), format)
        content = await while_connected(request, desk.do(job, desk.plans[plan].problem))
        return attachment(content, f"plan.{format}", _MEDIA_TYPES[format])

    return router
