#include "core/cartography/legend.h"

#include "core/base/text.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

TEST(Legend, OutliersTiesAndConstantsDoNotRuinIt) {
    std::vector<float> values(1000);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = i / 100.0F;
    values[500] = 1e9;
    const Legend legend = ramp_legend(values, "Viridis");
    EXPECT_THAT(legend.ticks, ElementsAre(0, 2, 4, 6, 8, 10));
    EXPECT_TRUE(legend.clipped_high);
    EXPECT_EQ(legend.colour(1e9), 0xFFFDE725);
    EXPECT_EQ(legend.colour(missing), 0);
    for (const std::vector<float>& awkward :
         {std::vector<float>(50, 3), std::vector<float>(50, 0), std::vector<float>()}) {
        const Legend flat = ramp_legend(awkward, "Viridis");
        EXPECT_LT(flat.low, flat.high);
        EXPECT_GE(flat.ticks.size(), 2);
    }
}

TEST(Legend, WeightsShareOneScaleAboutZero) {
    const auto run = fit(table_of(two_halves_csv(150)), halves_settings());
    const auto legend_of = [&](const MapView& view) { return make_legend(*run, view, point_values(*run, view)); };
    const Legend first = legend_of({.layer = LayerId::weight});
    EXPECT_EQ(first.low, -first.high);
    EXPECT_EQ(first.high, legend_of({.layer = LayerId::weight, .candidate = 1}).high);
    const Legend classed = legend_of({.layer = LayerId::weight, .low = 0, .high = 1, .classes = 2});
    EXPECT_EQ(classed.colour(0.1), classed.colour(0.4));
    EXPECT_NE(classed.colour(0.4), classed.colour(0.6));
    for (const Layer& layer : layers())
        EXPECT_TRUE(std::ranges::any_of(point_values(*run, {.layer = layer.id}), [](float value) {
            return std::isfinite(value);
        })) << name_of(layer.id);
}

TEST(Text, NumbersAreWrittenForPeople) {
    EXPECT_EQ(readable(1234567), "1,230,000");
    EXPECT_EQ(readable(-0.012345), "−0.0123");
    EXPECT_EQ(readable(999.9), "1,000");
    EXPECT_EQ(truncated("aé", 2), "a");
}

}  // namespace
}  // namespace bsps::test
