"""What a run has found, in words."""

from collections import Counter


def report(case, outcome):
    """The faults and contradictions of one case, with the command that replays it."""
    lines = [f"{'FAULT' if outcome.faults else 'NOTE'} in {case}", outcome.call]
    lines += [*outcome.faults, *(f"note: {note}" for note in outcome.contradictions), case.replay]
    return "\n    ".join(filter(None, lines))


def summary(runs):
    """The tally of a list of pairs (case, outcome)."""

    def having(field):
        return [(case, outcome) for case, outcome in runs if getattr(outcome, field)]

    def counted(title, names):
        counts = ", ".join(f"{name} {count}" for name, count in Counter(names).most_common())
        return f"    {title}: {counts}" if counts else ""

    def listed(pairs):
        return [f"    {o.seconds:5.1f} s  --case {case.seed}  {case}" for case, o in pairs[:5]]

    faulty, unproved = having("faults"), having("unproved")
    kinds = [fault.partition(":")[0] for _, outcome in faulty for fault in outcome.faults]
    lines = [
        f"cases: {len(runs)}",
        f"whose tree branched: {len(having('branched'))}",
        counted("by family", (case.family for case, _ in having("branched"))),
        counted("by last method", (outcome.methods[-1] for _, outcome in having("branched"))),
        f"refused as documented: {len(having('refusal'))}",
        counted("by reason", (outcome.refusal for _, outcome in having("refusal"))),
        f"finished unproved: {len(unproved)}",
        counted("by route", (case.route for case, _ in unproved)),
        counted("by style", (case.style for case, _ in unproved)),
        *listed(unproved),
        f"out of time: {len(having('out_of_time'))}",
        *listed(having("out_of_time")),
        f"with a contradicted bound: {len(having('contradictions'))}",
        "slowest:",
        *listed(sorted(runs, key=lambda run: -run[1].seconds)),
        f"with faults: {len(faulty)}",
        counted("by kind", kinds),
        counted("by family", (case.family for case, _ in faulty)),
        counted("by style", (case.style for case, _ in faulty)),
        counted("by route", (case.route for case, _ in faulty)),
    ]
    return "\n".join(filter(None, lines))
