#include "core/cartography/contours.h"

#include "core/cartography/paths.h"
#include "core/io/vector/boundary.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

template <class Function>
std::vector<float> values_on(const Grid& grid, const Function& value) {
    std::vector<float> values(grid.whole().size());
    for (std::size_t cell = 0; cell < values.size(); ++cell)
        values[cell] = value(grid.x(cell % grid.columns), grid.y(cell / grid.columns));
    return values;
}

double ring_area(const std::vector<Path>& rings) {
    double twice = 0;
    for (const Path& ring : rings) {
        for (std::size_t i = 0; i < ring.x.size(); ++i) {
            const std::size_t next = (i + 1) % ring.x.size();
            twice += ring.x[i] * ring.y[next] - ring.x[next] * ring.y[i];
        }
    }
    return std::abs(twice) / 2;
}

TEST(Contours, LieAtTheirValuesOnAnyGrid) {
    Random random(1);
    for (int trial = 0; trial < 30; ++trial) {
        const double side = std::pow(10, 6 * random.uniform() - 2);
        const double east = 100 * side * random.normal();
        const double north = 100 * side * random.normal();
        const Grid grid = Grid::covering({east - side, north - side, east + 1.5 * side, north + side},
                                         side / (30 + 60 * random.uniform()));
        const auto cone = [&](double x, double y) { return -std::hypot(x - east, y - north) / side; };
        const std::vector<float> values = values_on(grid, cone);
        const double radius = 0.3 + 0.6 * random.uniform();
        const Contour contour = contour_at({grid, values, {}}, -radius);
        ASSERT_EQ(contour.lines.size(), 1);
        const Path& line = contour.lines.front();
        // Linear interpolation over a cell h errs by up to h^2 / 8 times the curvature, 1 / radius.
        const double allowed = square(grid.cell_width / side) / (7 * radius);
        for (std::size_t i = 0; i < line.x.size(); ++i) EXPECT_NEAR(cone(line.x[i], line.y[i]), -radius, allowed);
        EXPECT_NEAR(ring_area(contour.rings) / square(side * radius), std::numbers::pi, 0.02);
    }
}

TEST(Contours, EndAtAnEdgeThatIsFinerThanTheCells) {
    const Grid grid = Grid::covering({-1.2, -1.2, 1.2, 1.2}, 0.06);
    const auto is_in = [](double x, double y) { return std::hypot(x, y) < 1 && std::hypot(x, y) > 0.3; };
    const std::vector<float> values = values_on(grid, [&](double x, double y) { return is_in(x, y) ? x : missing; });
    const SurfaceEdge edge(grid, values, [&](const std::vector<double>& x, const std::vector<double>& y) {
        std::vector<std::uint8_t> covered(x.size());
        for (std::size_t i = 0; i < x.size(); ++i) covered[i] = static_cast<std::uint8_t>(is_in(x[i], y[i]));
        return covered;
    });
    const Contour whole = contour_at({grid, values, edge}, -infinity);
    ASSERT_EQ(whole.rings.size(), 2);
    EXPECT_TRUE(whole.lines.empty());
    for (const Path& ring : whole.rings) {
        for (std::size_t i = 0; i < ring.x.size(); ++i) {
            const double radius = std::hypot(ring.x[i], ring.y[i]);
            EXPECT_NEAR(radius, radius > 0.5 ? 1 : 0.3, 0.06 / 200);
        }
    }
    EXPECT_EQ(contour_at({grid, values, edge}, 0).lines.size(), 2);  // north and south of the hole
    EXPECT_NEAR(ring_area(rings_between({grid, values, edge}, 0, infinity)), std::numbers::pi * (1 - 0.09) / 2, 0.005);
}

TEST(Contours, EachCellOfANoisySurfaceLiesInItsOwnClassAlone) {
    Random random(2);
    const Grid grid = Grid::covering({0, 0, 40, 30}, 1);
    const std::vector<float> values = values_on(
        grid, [&](double, double) { return random.uniform() < 0.15 ? missing : std::round(4 * random.normal()) / 4; });
    const std::array levels{-infinity, -0.5, 0.0, 1.1, infinity};
    double area = 0;
    for (std::size_t k = 1; k < levels.size(); ++k) {
        const std::vector<Path> rings = rings_between({grid, values, {}}, levels.at(k - 1), levels.at(k));
        const Rings by_gdal(rings);
        for (std::size_t cell = 0; cell < values.size(); ++cell)
            EXPECT_EQ(by_gdal.contain(grid.x(cell % 40), grid.y(cell / 40)),
                      values[cell] >= levels.at(k - 1) && values[cell] < levels.at(k));
        area += ring_area(rings);
    }
    EXPECT_NEAR(area, ring_area(contour_at({grid, values, {}}, -infinity).rings), 1e-6);
}

TEST(Contours, SmoothingOverAStepInterpolatesBetweenTheSteps) {
    const Grid grid = Grid::covering({0, 0, 30, 3}, 1);
    const std::vector<float> stairs = values_on(grid, [](double x, double) { return 5 * std::floor(x / 5) + 2.5; });
    const std::vector<float> ramp = smoothed(grid, stairs, 5);
    for (std::size_t column = 2; column < 28; ++column) EXPECT_NEAR(ramp[column], grid.x(column), 1e-5);
}

TEST(Paths, TheIndexAndTheClippedRingsAgreeWithGdal) {
    Random random(3);
    std::vector<Path> rings(3);
    for (Path& ring : rings) {
        for (int corner = 0; corner < 40; ++corner) {
            ring.x.push_back(random.normal());
            ring.y.push_back(random.normal());
        }
    }
    const Extent window{-0.5, -1, 1, 0.7};
    std::vector<Path> clipped(rings.size());
    std::ranges::transform(rings, clipped.begin(), [&](const Path& ring) { return ring_within(ring, window); });
    const Rings by_gdal(rings);
    const RingIndex whole(rings);
    const RingIndex part(clipped);
    for (int trial = 0; trial < 2000; ++trial) {
        const double x = random.normal();
        const double y = random.normal();
        EXPECT_EQ(whole.contains(x, y), by_gdal.contain(x, y));
        EXPECT_EQ(part.contains(x, y), by_gdal.contain(x, y) && window.contains(x, y));
    }
}

TEST(Paths, OverlappingFeaturesAreUnitedAndLinesAreCutAtTheWindow) {
    const RingIndex both({{{0, 2, 2, 0}, {0, 0, 2, 2}, true, 0}, {{1, 3, 3, 1}, {0, 0, 2, 2}, true, 1}});
    EXPECT_TRUE(both.contains(0.5, 1) && both.contains(1.5, 1) && both.contains(2.5, 1));
    std::vector<Path> parts;
    add_lines_within({{-1, 1, 1, 1.5, 1.5}, {1, 1, 4, 4, 0.5}}, {0, 0, 2, 2}, parts);
    ASSERT_EQ(parts.size(), 2);
    EXPECT_THAT(parts[0].x, ElementsAre(0, 1, 1));
    EXPECT_THAT(parts[0].y, ElementsAre(1, 1, testing::DoubleEq(2)));
    EXPECT_THAT(parts[1].y, ElementsAre(testing::DoubleEq(2), 0.5));
}

}  // namespace
}  // namespace bsps::test
