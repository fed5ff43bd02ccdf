#include "core/cartography/breaks.h"

#include "core/cartography/legend.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

TEST(Breaks, AreRoundNumbers) {
    EXPECT_THAT(round_breaks(3, 118, 7), ElementsAre(20, 40, 60, 80, 100));
    EXPECT_THAT(round_breaks(0, 0.7, 7), ElementsAre(0.1, 0.2, 0.3, 0.4, 0.5, 0.6));
    EXPECT_THAT(round_breaks(1999.2, 2001.1, 5), ElementsAre(1999.5, 2000, 2000.5, 2001));
    EXPECT_THAT(log_breaks(113, 1839, 6), ElementsAre(150, 250, 500, 1000, 1500));
    EXPECT_THAT(log_breaks(0.05, 4000, 7), ElementsAre(0.1, 1, 10, 100, 1000));
    EXPECT_THAT(diverging_breaks(0, 1.5), ElementsAre(-1, -0.5, -0.2, 0.2, 0.5, 1));
    EXPECT_THAT(diverging_breaks(0, 0.8), ElementsAre(-0.6, -0.4, -0.2, -0.1, 0.1, 0.2, 0.4, 0.6));
    EXPECT_THAT(diverging_breaks(-1.4, 3), ElementsAre(-3.5, -2.5, -2, -1, -0.5, 0.5));
    EXPECT_THAT(with_break_at({20, 40, 60}, 42), ElementsAre(20, 42, 60));
    EXPECT_THAT(with_break_at({20, 40, 60}, 50), ElementsAre(20, 40, 50, 60));
}

TEST(Breaks, FollowQuantilesOrGaps) {
    std::vector<double> squares;
    for (int k = 0; k <= 100; ++k) squares.push_back(k * k);
    EXPECT_THAT(quantile_breaks(squares, 5), ElementsAre(400, 1600, 3600, 6500));  // 6,400, to the nearest 500
    EXPECT_THAT(natural_breaks({52, 1, 2, 3, 4, 5, 6, 14, 15, 16, 44, 45}, 3), ElementsAre(10, 30));
    EXPECT_TRUE(quantile_breaks(std::vector(20, 3.0), 5).empty());
    EXPECT_TRUE(natural_breaks({}, 5).empty());
}

TEST(Breaks, AreLogarithmicForSkewedValuesAlone) {
    std::vector<double> lognormal;
    std::vector<double> even;
    for (int k = 1; k < 200; ++k) {
        lognormal.push_back(std::exp(normal_quantile(k / 200.0)));
        even.push_back(k);
    }
    EXPECT_TRUE(are_skewed(lognormal));
    EXPECT_FALSE(are_skewed(even));
    for (double& value : lognormal) value -= 1;
    EXPECT_FALSE(are_skewed(lognormal));
}

TEST(Breaks, TypedOnesMustRise) {
    EXPECT_THAT(parse_breaks("-1, 0.5,20").typed, ElementsAre(-1, 0.5, 20));
    EXPECT_EQ(breaks_text(parse_breaks("-1, 0.5,20")), "-1,0.5,20");
    EXPECT_EQ(parse_breaks("natural").method, Classing::natural);
    for (const char* text : {"", "2,1", "1,1", "1,,2", "1,nan", "jenks"})
        EXPECT_THAT(refusal([&] { parse_breaks(text); }), HasSubstr("rising numbers")) << text;
}

TEST(Breaks, TheLimitPartsTwoClassesAndZeroIsNeutral) {
    const auto run = fit(table_of(two_halves_csv(150)), halves_settings());
    const auto legend_of = [&](const MapView& view) { return make_legend(*run, view, point_values(*run, view)); };
    const Legend limited = legend_of({.layer = LayerId::prediction, .threshold = 0.37});
    EXPECT_NE(limited.colour(0.3699), limited.colour(0.37));
    EXPECT_EQ(limited.keys.at(0).text, "The limit, 0.37");
    const Legend weights = legend_of({.layer = LayerId::weight, .breaks = {.typed = {-0.1, 0.1, 0.5, 1}}});
    EXPECT_EQ(weights.colour(0), 0xFFF7F7F7);
    EXPECT_EQ(weights.class_text(0), "under −0.1");
    EXPECT_EQ(weights.class_text(2), "0.1 to 0.5");
    EXPECT_THAT(
        refusal([&] {
            make_legend(*run, {.layer = LayerId::prediction, .breaks = {Classing::log}}, std::array{-1.0F, -2.0F});
        }),
        HasSubstr("above zero"));
}

}  // namespace
}  // namespace bsps::test
