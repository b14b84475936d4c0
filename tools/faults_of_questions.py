"""Faults for access, delays, spots, pairs, the worst k, remedies, heaps and parsers.

Each has the fields of `Fault` in faults.py.
"""

ACCESS = "access/test_access.py::test_every_loss"
SPOTS = "results/test_weak_spots.py"
PAIRS = "multiple_failures/test_pairs.py::test_random_graphs"
WORST = "kernels/test_worst.py"
GAINS = "remedies/test_remedies.py::test_risks_and_gains_agree_with_brute_force"
BEST_LINK = "remedies/test_remedies.py::test_one_link_is_the_best_of_all"

FAULTS = {
    "parallel_edge_is_a_bridge": (
        "access/service.py",
        "if ways_in > 1 or j",
        "if ways_in > 2 or j",
        ACCESS,
    ),
    "reverse_leg_not_turned": (
        "access/trees.py",
        "self.reverse.edge_added(y, x)",
        "self.reverse.edge_added(x, y)",
        "access/test_access.py::test_updates",
    ),
    "last_leg_alone_serves": (
        "../access/state.py",
        "served &= distances_without",
        "served = distances_without",
        ACCESS,
    ),
    "relay_with_a_short_cut": (
        "delays/failures.py",
        "is_relay &= not i < self._tree.out_head[e] < end",
        "pass",
        "test_trips.py",
    ),
    "way_in_not_passed_up": (
        "delays/route_tree.py",
        "min(self.least_tail[above], self.least_tail[j])",
        "self.least_tail[above]",
        ACCESS,
    ),
    "last_origin_still_reached": (
        "delays/routes.py",
        "self.distance[self.order[k]] = self.never",
        "self.distance[self.order[k]] = self.never if k else 0",
        "test_trips.py",
    ),
    "origin_can_fail": (
        "delays/trips.py",
        "starts_fail=False",
        "starts_fail=True",
        "test_trips.py",
    ),
    "right_child_never_least": (
        "base/priority.py",
        "child += self.key[child + 1] < self.key[child]",
        "pass",
        "test_trips.py",
    ),
    "half_is_enough_to_file": (
        "spots/filing.py",
        "2 * count > self._count[row]",
        "2 * count >= self._count[row]",
        SPOTS,
    ),
    "root_loses_a_tie": (
        "spots/main_pieces.py",
        "and staying >= ",
        "and staying > ",
        SPOTS,
    ),
    "shared_vertex_listed_twice": (
        "spots/regions.py",
        "if not (side and self.forward.holds(row, v)):",
        "if True:",
        SPOTS,
    ),
    "last_rank_not_counted": (
        "spots/regions.py",
        "while node <= n:",
        "while node < n:",
        ACCESS,
    ),
    "new_bridge_gains_nothing": (
        "pairs/branches.py",
        "            self._follow_new_bridges()",
        "            pass",
        PAIRS,
    ),
    "first_failure_skipped": (
        "pairs/direction.py",
        "trees.low[v] == u or trees.high[v] == u",
        "trees.low[v] == u",
        PAIRS,
    ),
    "half_cannot_unseat": (
        "pairs/intact.py",
        ">= self.whole(part)",
        "> self.whole(part)",
        "multiple_failures/test_pairs.py::test_the_busiest_side_can_lose_a_tie_in_weight",
    ),
    "one_way_taken_for_symmetric": (
        "pairs/intact.py",
        "np.all((parts.twin",
        "np.any((parts.twin",
        f"{PAIRS}[False-streets]",  # on edges, it never ends
    ),
    "tie_for_worst_row_skipped": (
        "pairs/rows.py",
        "if most >= weight or",
        "if most > weight or",
        PAIRS,
    ),
    "rival_piece_forgotten": (
        "pairs/rows.py",
        "max(parted, self._rival)",
        "parted",
        "multiple_failures/test_pairs.py -k become_the_main_one",
    ),
    "half_a_row_is_filed": (
        "pairs/tally.py",
        "count > self.count - count",
        "count >= self.count - count",
        PAIRS,
    ),
    "last_piece_wins_a_tie": (
        "pairs/main_piece.py",
        "self._piece_first[c] < self",
        "self._piece_first[c] > self",
        PAIRS,
    ),
    "tied_key_not_redone": (
        "pairs/listing.py",
        "waiting[0][:3] <= best",
        "waiting[0][:3] < best",
        PAIRS,
    ),
    "pair_in_two_products": (
        "pairs/listing.py",
        "partners[a] - done",
        "partners[a]",
        PAIRS,
    ),
    "flow_cannot_be_undone": (
        "worst/flows.py",
        "self._room[self._mate[e]] += 1",
        "pass",
        WORST,
    ),
    "own_pairs_left_out": (
        "worst/remains.py",
        "own = own * (2 * whole.take(label) - own - 1) >> 1",
        "own = own * 0",
        WORST,
    ),
    "cut_of_full_size_missed": (
        "worst/cutter.py",
        "min(limit, _LARGEST_CUT)",
        "min(limit - 1, _LARGEST_CUT)",
        "kernels/test_worst.py -k ring",
    ),
    "useless_part_stays": (
        "worst/search.py",
        "elif cost and len(left) <= k:",
        "elif len(left) <= k:",
        WORST,
    ),
    "failing_vertex_merged_into_root": (
        "remedies/exposed.py",
        "odds[solver.vertex[up]] > 0",
        "odds[solver.vertex[up]] > 1",
        GAINS,
    ),
    "bound_on_a_gain_too_low": (
        "remedies/tree.py",
        "most - self._stake_lost[self",
        "most - 2 * self._stake_lost[self",
        BEST_LINK,
    ),
    "frontier_stops_short": (
        "remedies/gains.py",
        "if tree.depth[j] <= depth:",
        "if tree.depth[j] < depth:",
        GAINS,
    ),
    "stale_gain_of_a_head": (
        "remedies/gains.py",
        "if last_floor[j] != floor:",
        "if last_floor[j] == NONE:",
        GAINS,
    ),
    "edge_to_a_source_is_a_bridge": (
        "base/hub.py",
        ".repeat(2)",
        ".repeat(1)",
        "remedies/test_remedies.py",
    ),
    "only_source_can_fail": (
        "remedies/risk.py",
        "if len(starts) == 1:",
        "if False:",
        GAINS,
    ),
    "neighbour_taken_for_the_edge": (
        "base/adjacency.py",
        "ordered.head[e] == y[k]",
        "ordered.head[e] >= y[k]",
        GAINS,
    ),
    "chain_past_the_budget": (
        "remedies/moves.py",
        "self._cost[v] + links.cost[k] > self._money",
        "links.cost[k] > self._money",
        "remedies/test_remedies.py::test_a_chain_is_found_whose_links_gain_nothing_alone",
    ),
    "bound_of_one_end_only": (
        "remedies/any_edge.py",
        "as_tail[tails[i]] + as_head[heads[j]]",
        "as_head[heads[j]]",
        BEST_LINK,
    ),
    "costs_never_become_prices": (
        "remedies/planning.py",
        "costs.min() < costs.max():",
        "False:",
        "remedies/test_remedies.py::test_a_budget_weighs_many_cheap_links_against_one_dear_one",
    ),
    "thin_set_holds_another": (
        "remedies/thin_sets.py",
        "if under[u] != head:",
        "if False:",
        "remedies/test_cure.py",
    ),
    "origin_left_out_of_the_proof": (
        "remedies/cure.py",
        "np.where(whole | with_root,",
        "np.where(with_root,",
        "remedies/test_cure.py",
    ),
    "any_owner_takes_sizes": (
        "heap/references.py",
        "owner[v] >= 0 and takes[owner[v]]",
        "owner[v] >= 0",
        "formats/software/test_heap.py",
    ),
    "next_sibling_counts_as_inner": (
        "heap/owners.py",
        "i >= covered[kind[i]]",
        "i > covered[kind[i]]",
        "formats/software/test_heap.py",
    ),
    "osm_object_deleted_in_josm": (
        "../formats/maps/extract.py",
        "_latest(columns, deleted.get(name, ()))",
        "_latest(columns, ())",
        "formats/maps/test_osm.py",
    ),
    "shapefile_cut_off_unseen": (
        "../formats/maps/layer_reading.py",
        "    _check_sizes(source, copy)\n",
        "",
        "formats/maps/test_layers.py",
    ),
    "gmns_line_not_turned": (
        "../formats/maps/gmns.py",
        ".sum(axis=1) < 0",
        ".sum(axis=1) > 0",
        "formats/maps/test_layers.py",
    ),
    "ring_counts_its_end_twice": (
        "../formats/maps/tagged.py",
        "(starts < ends) &",
        "(starts > ends) &",
        "formats/maps/test_places.py -k counts_once_for_its_centre",
    ),
    "repeated_trips_replace": (
        "../formats/side_files/pair_tables.py",
        "trips.get((origin, destination), 0) + amount",
        "amount",
        "cli/test_access.py",
    ),
    "weak_map_holds_its_values": (
        "../formats/software/heap_rules.py",
        "counts[_edges_of_weak_maps(snapshot)] = False",
        "pass",
        "formats/software/test_heap.py",
    ),
}
