"""Every model and filter once more, as plain loops over `Record`s in time order.

They follow the formulas and share no code with the library. Where a twin needs the raters' standing, it takes
(record, standing) pairs, as `received` picks them from a community.
"""

import math
import statistics
from collections import Counter, defaultdict
from fractions import Fraction

DAY = 86_400
D = 3000


def received(records, standings, ratee, as_of=math.inf):
    return [(r, s) for r, s in zip(records, standings, strict=True) if r.ratee == ratee and r.time <= as_of]


def latest(items, rater=lambda record: record.rater):
    seen, kept = set(), []
    for item in reversed(items):
        if rater(item) is None or rater(item) not in seen:
            kept.append(item)
        seen.add(rater(item))
    return kept[::-1]


def size(record):
    return 0.5 if record.amount is None else math.tanh(record.amount / 400)


def standings(records, reputation):
    """For each record, `reputation` of what its rater had received strictly before."""
    so_far, result = defaultdict(list), []
    for record in records:
        result.append(reputation([pair for pair in so_far[record.rater] if pair[0].time < record.time]))
        so_far[record.ratee].append((record, result[-1]))
    return result


def derived_standings(records):
    def reputation(pairs):
        total = sum(weight for _, weight in pairs)
        return sum(record.outcome.value * weight for record, weight in pairs) / total if total else 0.5

    return standings(records, reputation)


def sporas_standings(records):
    return standings(records, lambda pairs: sporas(pairs)[0] / D)


def anchored_standings(records, anchors):
    result, so_far = [], defaultdict(list)
    for record in records:
        earlier = [(r.outcome.polarity, s) for r, s in so_far[record.rater] if r.time < record.time]
        praise = [s for polarity, s in earlier if polarity > 0]
        blame, best = sum(s for polarity, s in earlier if polarity < 0), max(praise, default=0)
        earned = best and best * sum(praise) / (sum(praise) + blame / 2 + best / 4)
        result.append(1 if record.rater in anchors else earned)
        so_far[record.ratee].append((record, result[-1]))
    return result


def oras(pairs, as_of, time_weight=0.4, size_weight=0.2, half_life_days=180, credibility="reported"):
    """R, the probabilities and the effective count, or None."""
    weights, mass = [], defaultdict(float)
    for record, derived in pairs:
        reported = derived if record.reported is None else record.reported
        credible = {"equal": 1, "derived": derived, "reported": reported}[credibility]
        recency = 0.5 ** ((as_of - record.time) / DAY / half_life_days)
        rest = 1 - time_weight - size_weight
        weights.append(credible * (time_weight * recency + size_weight * size(record) + rest))
        mass[record.outcome] += weights[-1]
    total = sum(weights)
    if not total:
        return None
    score = sum(outcome.value * weight / total for outcome, weight in mass.items())
    probabilities = {outcome.name: weight / total for outcome, weight in mass.items()}
    return score, probabilities, total**2 / sum(weight**2 for weight in weights)


def sporas(pairs, theta=10, rater_floor=300):
    """R and RD."""
    r, rd = 0.0, D / 10
    for record, standing in latest(pairs, lambda pair: pair[0].rater):
        rater = max(rater_floor, D * (standing if record.reported is None else record.reported))
        error = rater * (0.1 + 0.9 * record.outcome.value - r / D)
        r += (1 - 1 / (1 + math.exp(-(r - D) / (0.11 * D)))) * error / theta
        rd = max(D / 100, math.sqrt((1 - 1 / theta) * rd**2 + error**2 / theta))
    return r, rd


def histos(records, viewer, ratee, theta=10, depth=4):
    """The score, the depth and the number of paths, or None without a path. Takes tuples of accounts."""
    edges = {}
    for record in records:
        pair = (
            "viewer" if record.rater in viewer else record.rater,
            "ratee" if record.ratee in ratee else "viewer" if record.ratee in viewer else record.ratee,
        )
        edges.pop(pair, None)
        edges[pair] = 0.1 + 0.9 * record.outcome.value

    level = {"viewer": (1.0, 1)}
    settled = {"viewer"} | {to for by, to in edges if by == "viewer" and to != "ratee"}
    for distance in range(1, depth + 1):
        heard = defaultdict(list)
        for (by, to), w in edges.items():
            if by in level and (distance == 1 or to not in settled) and (to == "ratee" or round(w, 9) >= 0.5):
                heard[to].append((*level[by], w))
        level = {}
        for member, voices in heard.items():
            voices = voices[-theta:]
            score = sum(r * w for r, _, w in voices) / sum(r for r, _, _ in voices)
            level[member] = score, sum(paths for _, paths, _ in voices)
        if "ratee" in level:
            return level["ratee"][0], distance, level["ratee"][1]
        level.pop("viewer", None)
        settled |= set(level)
    return None


def ata(records, alpha_seller=0.3, alpha_buyer=0.1, repeats=True, stars=None):
    """R after each rating."""
    rules = {
        "symmetric": {5: 1, 4: 0.5, 3: 0, 2: -0.5, 1: -1},
        "strict": {5: 1, 4: 0, 3: -0.5, 2: -1, 1: -2},
    }
    r, result, positives, negatives = 0.0, [], Counter(), Counter()
    for record in records:
        rater = object() if record.rater is None or not repeats else record.rater
        alpha = alpha_buyer if record.role == "buyer" else alpha_seller
        step = rules[stars][int(record.outcome.name)] if stars else record.outcome.polarity
        if step > 0:
            positives[rater], negatives[rater] = positives[rater] + 1, 0
            r += (1 - r) * size(record) * step * alpha ** positives[rater]
        elif step < 0:
            positives[rater], negatives[rater] = 0, negatives[rater] + 1
            r -= r * size(record) * -step * alpha ** negatives[rater]
        result.append(r)
    return result


def median(records):
    return statistics.median(record.outcome.value for record in latest(records))


def neighbours(own, community, viewer, ratee, count):
    """`own` are the ratee's records. Takes tuples of accounts."""
    mine, theirs = {}, defaultdict(dict)
    for record in community:
        if record.ratee not in ratee + viewer:
            (mine if record.rater in viewer else theirs[record.rater])[record.ratee] = record.outcome.value
    ranked = []
    for recency, record in enumerate(latest(own)):
        terms = [1 - abs(v - mine[other]) for other, v in theirs[record.rater].items() if other in mine]
        if terms and record.rater is not None:
            ranked.append((round(statistics.fmean([*terms, 0.5]), 9), recency, record.rater))
    kept = {rater for *_, rater in sorted(ranked, reverse=True)[:count]}
    return [record for record in own if record.rater in kept or record.rater in viewer]


def frequency(records, share, days, as_of):
    raters = [object() if record.rater is None else record.rater for record in records]
    counts = Counter(
        rater
        for rater, record in zip(raters, records, strict=True)
        if days is None or as_of - record.time <= days * DAY
    )
    if not counts:
        return records
    cutoff = sorted(counts.values())[math.ceil((1 - Fraction(str(share))) * len(counts)) - 1]
    return [record for rater, record in zip(raters, records, strict=True) if counts[rater] <= cutoff]


def change_point_risk(signs, usual):
    """The record's risk in the verdict, for ratings of full weight written as in "++-+".

    Each likelihood is a product of next-rating probabilities, so it needs no beta function.
    """

    def urn(ratings, strength, rate):
        bad, seen, likelihood = strength * rate, strength, 1
        for sign in ratings:
            likelihood *= bad / seen if sign == "-" else 1 - bad / seen
            bad, seen = bad + (sign == "-"), seen + 1
        return likelihood, bad / seen

    steady, whole = urn(signs, 5, usual)
    risks = [whole]
    for at in range(len(signs)):
        if signs[at] == "-" and signs[at:].count("-") >= 3 and signs[at:].count("+") <= 256:
            likelihood, since = urn(signs[at:], 2, max(0.2, usual))
            odds = 0.003 * urn(signs[:at], 5, usual)[0] * likelihood / steady
            risks.append(whole + odds / (1 + odds) * (since - whole))
    return max(risks)
