"""Weak spots by their definition."""


def cut_off(failure):
    return failure.cut_off_vertices()


def spots_by_definition(ranking, weight, region_of=cut_off):
    """Return `[inside, worst, *lesser]` for each spot. `weight` weighs a vertex."""

    def size(vertices):
        return sum(map(weight, vertices)), len(vertices)

    def holds_most(one, other):
        return size(other & one) > size(other - one)

    spots = []
    for failure in ranking:
        region = set(region_of(failure))
        around = [k for k, (held, _) in enumerate(spots) if holds_most(held, region)]
        if same := [k for k in around if holds_most(region, spots[k][0])]:
            spots[same[0]][1].append(failure)
        else:
            inside = min(around[::-1], key=lambda k: size(spots[k][0]), default=None)
            spots.append((region, [inside, failure]))
    return [members for _, members in spots]


def check_spots(ranking, weight, region_of=cut_off):
    found = [[spot.inside, spot.worst, *spot.lesser] for spot in ranking.weak_spots()]
    assert found == spots_by_definition(ranking, weight, region_of)
