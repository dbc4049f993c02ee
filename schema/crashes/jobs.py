"""Submitting crashes, and the queue in which they wait."""

from datetime import datetime
from typing import Annotated

import strawberry

from resolvers import erasure
from resolvers.crashes import reading, submitting
from schema import links
from schema.attempts import attempted
from schema.conditions import ALL_MUST_HOLD
from schema.connections import Connection, paged
from schema.errors import Payload
from schema.fields import Info, about, computed, link, lookup, optional, plain

Uuid = Annotated[str, about("The crash's uuid.")]


@strawberry.type(description="Something that a program sent with its crash.")
class Annotation:
    name: str = plain("Its name, such as `BuildID`.")
    value: str = plain("Its value.")


@strawberry.type(description="The processing of one crash. An imported crash has a finished job.")
class CrashJob:
    id: strawberry.ID = plain("The job's number.")
    uuid: str = plain("The crash's uuid.")
    priority: int = plain("1 if it was asked to go first, and else 0.")
    queued: datetime = plain("When the crash arrived.")
    started: datetime | None = plain("When a worker last took it.")
    completed: datetime | None = plain("When it was finished; null while it waits.")
    success: bool | None = plain("Whether it made a crash; null while it waits.")
    message: str | None = plain("What went wrong, or was noticed.")
    crash: links.Crash | None = link(reading.by_uuid, "uuid", description="The crash, once it is processed.")
    annotations: list[Annotation] = link(
        submitting.annotations,
        "uuid",
        description="What was sent. Without `personal_data`, only what is known to be harmless.",
    )


@strawberry.input(description=f"Which jobs. {ALL_MUST_HOLD}")
class CrashJobFilter:
    is_waiting: bool | None = optional("Is waiting, or is finished.")
    success: bool | None = optional("Has succeeded, or has failed.")


@strawberry.input(description="One frame of a stack. Give what you know.")
class FrameInput:
    function: str | None = optional("The function, with or without its arguments.")
    module: str | None = optional("The program or library.")
    module_offset: str | None = optional("The address within the module, such as `0x1a2b`.")
    offset: str | None = optional("The address in memory.")
    file: str | None = optional("The source file.")
    line: int | None = optional("The line in that file.")


@strawberry.input(description="An annotation, as Breakpad and Crashpad send them.")
class AnnotationInput:
    name: str = plain("Its name, such as `CrashTime`.")
    value: str = plain("Its value.")


@strawberry.input(description="A minidump.")
class MinidumpInput:
    content: str = plain("Its bytes, in Base64.")
    name: str = plain(
        "Its name. The one of this default name is walked for a stack.", default=submitting.MAIN_DUMP
    )


@strawberry.input(description="A crash to report. A NUL in any text is dropped.")
class CrashInput:
    product: str = plain("The product, which is created if it is new.")
    version: str = plain("Its version.")
    build_id: str | None = optional("The build's id.")
    release_channel: str | None = optional("The channel; it follows from the version if left out.")
    os_name: str | None = optional("The operating system.")
    os_version: str | None = optional("Its version.")
    cpu_name: str | None = optional("The processor's architecture.")
    reason: str | None = optional("The exception or signal.")
    email: str | None = optional("Where to reach the sender; never public.")
    url: str | None = optional("The page that was open; never public.")
    user_comments: str | None = optional("What the sender wrote; never public.")
    frames: list[FrameInput] | None = optional(
        "The crashing thread's stack, from the top. The first 1,000 are kept."
    )
    annotations: list[AnnotationInput] | None = optional("Anything else.")
    minidumps: list[MinidumpInput] | None = optional("Minidumps; never public.")


@strawberry.type(description="What came of `crashSubmit`.")
class CrashSubmitPayload(Payload):
    result: CrashJob | None = plain("The stored crash's job; null if refused.", name="job", default=None)


@strawberry.type(description="What came of asking for a crash to go first.")
class CrashPriorityPayload(Payload):
    result: bool = plain("Whether it was put first just now.", name="isNew", default=False)


@strawberry.type(description="What came of `emailErase`.")
class EmailErasePayload(Payload):
    result: strawberry.Private[tuple[int, int]] = (0, 0)

    @computed("How many crashes had the address.")
    def crash_count(self) -> int:
        return self.result[0]

    @computed("How much feedback had it.")
    def feedback_count(self) -> int:
        return self.result[1]


@strawberry.type
class JobQueries:
    crash_job: CrashJob | None = lookup(
        submitting.job, "uuid", str, "The crash's uuid.", description="One crash's job."
    )
    crash_jobs: Connection[CrashJob] = paged(
        submitting.find_jobs,
        filter=CrashJobFilter,
        description="The jobs of submitted crashes, newest first.",
    )
    crash_is_prioritized: bool = lookup(
        submitting.is_prioritized,
        "uuid",
        str,
        "Any uuid.",
        description="Whether a crash is to go first when next processed.",
    )

    @computed("A submitted minidump in Base64; null if there is none. Needs the `personal_data` permission.")
    async def minidump(
        self, info: Info, uuid: Uuid, name: Annotated[str, about("Which one.")] = submitting.MAIN_DUMP
    ) -> str | None:
        return await submitting.minidump(info.context, uuid, name)


@strawberry.type
class JobMutations:
    @computed(
        "Report a crash; no sign-in is needed. It is stored before the answer, and processed soon after."
    )
    async def crash_submit(
        self, info: Info, input: Annotated[CrashInput, about("The crash.")]
    ) -> CrashSubmitPayload:
        submitted = submitting.submit(
            info.context,
            {name: getattr(input, name) for name in submitting.ANNOTATIONS},
            {each.name: each.value for each in input.annotations or ()},
            [vars(frame) for frame in input.frames or ()],
            {each.name: each.content for each in input.minidumps or ()},
        )
        return await attempted(CrashSubmitPayload, submitted)

    @computed(
        "Process a submitted crash before all others, even if that is a second time. Needs `crash_queue`."
    )
    async def crash_prioritize(self, info: Info, uuid: Uuid) -> CrashPriorityPayload:
        return await attempted(CrashPriorityPayload, submitting.prioritize(info.context, uuid))

    @computed("Put a crash first if it is still waiting. Any reader may.")
    async def crash_hurry(self, info: Info, uuid: Uuid) -> CrashPriorityPayload:
        return await attempted(CrashPriorityPayload, submitting.hurry(info.context, uuid))

    @computed(
        "Erase an email address from crashes, feedback and campaigns. Needs `personal_data` for all products."
    )
    async def email_erase(
        self, info: Info, email: Annotated[str, about("In any letter case.")]
    ) -> EmailErasePayload:
        return await attempted(EmailErasePayload, erasure.erase_email(info.context, email))
