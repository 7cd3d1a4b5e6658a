"""What the text of 02_meshes.ipynb says, checked on the variables that it leaves."""

import shapely

OTHER_SETTINGS = {
    "N": 30,
    "k": 1,
    "seed": 1,
    "lloyd": 3,
    "candidates": [0, 5],
    "samples": 3,
    "sides": [4, 8],
}

# Fig. 4 and equation (1)
assert len(small.cells[2]) == 5
for sample in (mesh, *(vemlib.voronoi_mesh(N, seed=s, lloyd=0) for s in range(3))):
    assert len(sample.vertices) == 2 * N + 2 == printed.FIGURE_4["vertices"]
    assert len(sample.edges) == 3 * N + 1 == printed.FIGURE_4["edges"]
assert min(h_values[0][:3]) > 1.2 * paper_h
assert len(figure_04.axes[0].collections[0].get_segments()) == len(mesh.edges)
assert abs(mesh.h / paper_h - 1) < 0.05
assert edge_ratios(mesh).min() < 0.05

# The number of steps
misses = {steps: abs(np.median(h) - paper_h) for steps, h in h_values.items()}
assert sorted(misses, key=misses.get)[:2] == [10, 15]
assert min(candidates, key=lambda steps: abs(np.median(h_values[steps][:20]) - paper_h)) == 15
assert [steps for steps, h in h_values.items() if min(h) < paper_h < max(h)] == candidates[1:]
assert vemlib.voronoi_mesh(50).h == mesh.h == h_values[10][0]
assert np.abs(np.array(h_values[10]) - paper_h).min() < abs(mesh.h - paper_h)

# The slider
circled = [(edge_ratios(stages[steps]) < 0.05).sum() for steps in (0, 10, 100)]
assert circled[0] > circled[1] > circled[2] > 0
shortest = [edge_ratios(stage).min() for stage in stages.values()]
assert (np.diff(shortest) < 0).any()
scatter = {steps: stage.areas.std() for steps, stage in stages.items()}
assert scatter[0] - scatter[5] > scatter[5] - scatter[100] > 0

# The linear programme, against balls known by hand and against shapely
assert np.allclose(ball_ratios(small)[:2], [0, 8**-0.5])
for outline, centre, radius in [
    ([(0, 0), (4, 0), (0, 3)], (1, 1), 1),
    ([(0, 0), (3, 0), (3, 1), (1, 1), (1, 3), (0, 3)], (0.5, 0.5), 0.5),
]:
    centres, radii = star_balls(vemlib.Mesh(outline, [range(len(outline))]))
    assert np.allclose([*centres[0], *radii], [*centre, radius])
raw = sequence[0]["raw Voronoi"]
polygons = [shapely.Polygon(raw.vertices[ring]) for ring in raw.cells]
inscribed = shapely.length(shapely.maximum_inscribed_circle(polygons, 1e-5))
assert np.allclose(star_balls(raw)[1], inscribed, atol=2e-5)

# Fig. C
for name in ("squares", "chevrons"):
    assert np.ptp(least_ball[name]) < 1e-6
    assert np.ptp(least_edge[name]) < 1e-6
assert min(least_ball["distorted"]) > 0.2 / (1.6 * 2**0.5)
assert min(least_edge["distorted"]) > 0.4 / (1.6 * 2**0.5)
assert min(least_ball["relaxed Voronoi"]) > max(0.2, *least_ball["raw Voronoi"])
for name in ("raw Voronoi", "relaxed Voronoi"):
    assert least_edge[name][-1] < least_edge[name][0] / 10
for gamma in (0.03, 0.01):
    assert 0.7 < (ratios < gamma).mean() / (c * gamma) < 1.4
estimate = 1 / (3 * sizes[-1] * c)
assert 1 < estimate / ratios.min() < 10

# Short edges on purpose
split = split_grid(3, 1e-5)
assert np.allclose(ball_ratios(split), 8**-0.5)
assert np.isclose(edge_ratios(split).min(), 1e-5 / 2**0.5)
errors, rates = np.array([row[1:] for row in rows], dtype=float).T
assert np.allclose(rates, 2 * k, rtol=0.05)
assert errors[-1] == errors[-2]

# Exercises
assert (len(triangle.vertices), len(triangle.edges)) == (2 * N + 1, 3 * N)
assert np.isclose(triangle.cells.sizes.mean(), 6 - b / N)
assert np.allclose(by_hand, computed)
assert np.isclose(computed[1], least_ball["chevrons"][0])
assert (np.abs(np.log(found / estimated)) < np.log(3)).all()

quote(
    miss_ten=f"{misses[10]:.4f}",
    miss_fifteen=f"{misses[15]:.4f}",
    our_h=f"{mesh.h:.4f}",
    ball_raw=f"{min(least_ball['raw Voronoi']):.2f}",
    ball_relaxed=f"{np.floor(100 * min(least_ball['relaxed Voronoi'])) / 100:.2f}",
    finest=f"{sizes[-1]:,}",
    edge_fine=f"{ratios.min():.5f}",
    edge_hundred=f"{shortest[-1]:.4f}",
    density=f"{c:.2f}",
    estimate=f"{estimate:.5f}",
    smaller=f"{estimate / ratios.min():.0f}",
    growth=f"{errors[-1] / errors[0]:.1f}",
)
