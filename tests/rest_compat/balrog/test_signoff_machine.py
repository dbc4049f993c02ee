"""Whatever people do, in whatever order, a guarded rule only ever takes values that both signers saw."""

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from tests.support.balrog import LATER, part

FIELDS = ("channel", "backgroundRate", "priority")
EDITS = st.fixed_dictionaries(
    {},
    optional={
        "channel": st.sampled_from(["release", "rel*", "beta"]),
        "backgroundRate": st.integers(0, 2),
        "priority": st.integers(0, 2),
    },
)
has_change = precondition(lambda self: self.path)


def test_no_unsigned_change_reaches_a_guarded_rule(api, qa):
    api.require(2)
    guarded_writes = []

    class Machine(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.id = api.rule(channel="beta")
            self.stored, self.path, self.seen = api.get(f"rules/{self.id}"), None, {}

        def attempt(self, path, **fields):
            reply = api.caller.post(f"/api/{path}", json=fields)
            assert reply.status_code in (200, 400), reply.text
            return reply

        @rule(edit=EDITS)
        def edit_directly(self, edit):
            self.attempt(f"rules/{self.id}", data_version=self.stored["data_version"], **edit)

        @rule(of_change=st.booleans(), back=st.integers(0, 3))
        def revert(self, of_change, back):
            path = f"{self.path if of_change and self.path else f'rules/{self.id}'}/revisions"
            history = api.get(path)
            entries = history.get("revisions") or history["rules"]
            self.attempt(path, change_id=entries[back % len(entries)]["change_id"])

        @rule(edit=EDITS)
        def schedule_or_edit(self, edit):
            if self.path:
                self.attempt(self.path, sc_data_version=api.change(self.path)["sc_data_version"], **edit)
            else:
                self.path = api.schedule(
                    "rules", rule_id=self.id, data_version=self.stored["data_version"], when=LATER, **edit
                )
                self.seen = {}

        @has_change
        @rule(signers=st.sampled_from([(0,), (1,), (0, 1), (1, 0)]))
        def sign(self, signers):
            for signer in signers:
                qa[signer].post(f"{self.path}/signoffs", role="qa")
                self.seen[signer] = part(api.change(self.path), *FIELDS)

        @has_change
        @rule(signer=st.sampled_from([0, 1]))
        def withdraw(self, signer):
            qa[signer].caller.delete(f"/api/{self.path}/signoffs")
            self.seen.pop(signer, None)

        @has_change
        @rule()
        def enact(self):
            if self.attempt(f"{self.path}/enact").status_code == 200:
                self.check(signed=self.seen)
                self.path = None

        @invariant()
        def nothing_else_touches_a_guarded_rule(self):
            self.check(signed={})

        def check(self, signed):
            before, self.stored = self.stored, api.get(f"rules/{self.id}")
            if before != self.stored and {before["channel"], self.stored["channel"]} != {"beta"}:
                assert signed == dict.fromkeys((0, 1), part(self.stored, *FIELDS))
                guarded_writes.append(self.stored)

    honest = Machine()
    honest.schedule_or_edit({"channel": "release"})
    honest.sign((0, 1))
    honest.enact()
    assert len(guarded_writes) == 1
    run_state_machine_as_test(Machine, settings=settings(max_examples=20, stateful_step_count=25))
