#include "core/cartography/ground.h"

#include "core/cartography/footprint.h"
#include "core/cartography/places.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

using LongitudeLatitude = std::pair<double, double>;

MapSpace space_over(const Extent& degrees, const std::string& crs = "EPSG:4326") {
    Dataset data;
    data.crs = Crs::parse(crs);
    const Grid grid = Grid::covering(degrees, std::min(degrees.width(), degrees.height()) / 10);
    grid.centres(grid.whole(), data.x, data.y);
    Transform(Crs::longitude_latitude(), data.crs).apply(data.x, data.y);
    return MapSpace::of(data);
}

LongitudeLatitude on_map(const MapSpace& space, LongitudeLatitude place) {
    Transform(Crs::longitude_latitude(), space.crs).apply({&place.first, 1}, {&place.second, 1});
    return place;
}

TEST(Ground, KnowsLandFromWaterInAnyProjection) {
    struct Case {
        const char* name;
        Extent degrees;
        const char* crs;
        LongitudeLatitude land;
        LongitudeLatitude water;
    };
    for (const Case& each : std::vector<Case>{
             {"Toledo and Lake Erie", {-83.9, 41.4, -83.2, 41.8}, "EPSG:2834", {-83.55, 41.65}, {-83.3, 41.76}},
             {"where four tiles meet", {-1, 39, 1, 41}, "EPSG:4326", {-0.1, 40.01}, {0.3, 39.99}},
             {"Fiji, across the antimeridian", {177, -19, 182, -16}, "EPSG:4326", {178, -17.8}, {-179.5, -17.7}},
             {"the South Pole", {-180, -89, 180, -62}, "EPSG:4326", {40, -89.99}, {-30, -65}},
             {"the North Pole", {-180, 62, 180, 89}, "EPSG:3413", {-40, 75}, {100, 89.99}},
             {"the world", {-180, -60, 180, 80}, "EPSG:4326", {175, 67}, {51, 42}},
             {"the Pacific", {100, -50, 290, 50}, "EPSG:4326", {-100, 40}, {-150, 0}},
             {"the world in Web Mercator", {-179, -60, 179, 70}, "EPSG:3857", {135, -25}, {-30, 20}}}) {
        const MapSpace space = space_over(each.degrees, each.crs);
        const Ground ground = Ground::of(space, space.extent.grown(2 * space.extent.longer_side()));
        const RingIndex land(ground.land);
        const auto [land_x, land_y] = on_map(space, each.land);
        const auto [water_x, water_y] = on_map(space, each.water);
        EXPECT_TRUE(land.contains(land_x, land_y)) << each.name;
        EXPECT_FALSE(land.contains(water_x, water_y)) << each.name;
        EXPECT_TRUE(RingIndex({ground.edge}).contains(water_x, water_y)) << each.name;
    }
}

TEST(Ground, HasNoCoastAtTheEdgesOfItsTilesNorOnASmallMap) {
    const MapSpace sahara = space_over({9, 19, 11, 21});
    EXPECT_FALSE(Ground::of(sahara, sahara.extent).land.empty());
    EXPECT_TRUE(Ground::of(sahara, sahara.extent).coasts.empty());
    const MapSpace harbour = space_over({2.17, 41.36, 2.2, 41.38});
    EXPECT_TRUE(Ground::of(harbour, harbour.extent).edge.x.empty());
}

// The last is the IJsselmeer, which is near the North Sea and no part of it.
TEST(Ground, NamesTheWaterBesideTheLand) {
    for (const auto& [degrees, name] : {std::pair{Extent{0, 40.3, 3.4, 42.9}, "Mediterranean Sea"},
                                        {{-83.9, 41.4, -83.1, 41.9}, "Lake Erie"},
                                        {{-73, -34, -70, -32}, "Pacific Ocean"},
                                        {{3, 51, 7, 54}, "North Sea"},
                                        {{5.1, 52.6, 5.7, 52.95}, ""}}) {
        std::vector<Place> places = Surroundings::of(space_over(degrees)).places;
        std::erase_if(places, [](const Place& place) { return place.kind != Place::Kind::water; });
        EXPECT_EQ(places.empty() ? "" : places.front().name, name);
    }
}

std::shared_ptr<const Run> run_at(const std::vector<LongitudeLatitude>& places) {
    Random random(1);
    std::string csv = "lon,lat,response,a_mean,a_var";
    for (const auto& [longitude, latitude] : places) {
        const double level = random.normal();
        csv += fmt::format("\n{},{},{},{},0.1", longitude, latitude, level + 0.3 * random.normal(), level);
    }
    return fit(table_of(csv), {.response = "response", .engine = {.method = Method::vb}});
}

/// Six by six, 0.1 degrees apart, to the east or the west of a meridian off the straight coast of the Landes.
std::vector<LongitudeLatitude> landes(double longitude, double direction) {
    std::vector<LongitudeLatitude> places;
    for (int column = 0; column < 6; ++column) {
        for (int row = 0; row < 6; ++row) places.emplace_back(longitude + 0.1 * direction * column, 43.8 + 0.1 * row);
    }
    return places;
}

TEST(Footprint, KeepsToTheSideOfTheCoastThatAllSamplesLieOn) {
    const auto covers = [](const MapSpace& space, LongitudeLatitude place, Clip clip) {
        const auto [x, y] = on_map(space, place);
        return space.footprint->contains(x, y, {.clip = clip});
    };
    std::vector<LongitudeLatitude> places = landes(-1.24, 1);
    const MapSpace ashore = MapSpace::of(*run_at(places));
    EXPECT_EQ(ashore.footprint->side(Clip::automatic), Clip::land);
    EXPECT_TRUE(covers(ashore, {-1.2, 44.28}, Clip::automatic));
    EXPECT_FALSE(covers(ashore, {-1.33, 44.28}, Clip::automatic));
    EXPECT_TRUE(covers(ashore, {-1.33, 44.28}, Clip::none));
    EXPECT_THAT(codes(ashore.footprint->notices(Clip::automatic)), ElementsAre("cut_at_coast"));

    EXPECT_EQ(MapSpace::of(*run_at(landes(-1.44, -1))).footprint->side(Clip::automatic), Clip::sea);
    places.emplace_back(-1.4, 44.2);
    EXPECT_EQ(MapSpace::of(*run_at(places)).footprint->side(Clip::automatic), Clip::none);

    for (auto& [longitude, latitude] : places)
        std::tie(longitude, latitude) = std::pair(-1.15 + longitude / 10, 39.8 + latitude / 10);
    const MapSpace small = MapSpace::of(*run_at(places));
    EXPECT_EQ(small.footprint->side(Clip::land), Clip::none);
    EXPECT_THAT(codes(small.footprint->notices(Clip::land)), ElementsAre("unused_option"));
}

TEST(Footprint, HoldsEverySiteBridgesSmallGapsAndKeepsLargeOnes) {
    Random random(2);
    std::vector<LongitudeLatitude> places{{13.2, 20}};
    while (places.size() < 400) {
        const double east = 2 * random.uniform() - 1;
        const double north = 2 * random.uniform() - 1;
        if (std::hypot(east, north) > 0.6 && std::hypot(east - 0.8, north) > 0.15)
            places.emplace_back(11 + east, 20 + north);
    }
    const MapSpace space = MapSpace::of(*run_at(places));
    const auto covers = [&](LongitudeLatitude place) {
        const auto [x, y] = on_map(space, place);
        return space.footprint->contains(x, y, {});
    };
    EXPECT_TRUE(std::ranges::all_of(places, covers));
    EXPECT_TRUE(covers({11.8, 20}));
    EXPECT_FALSE(covers({11, 20}));
    EXPECT_FALSE(covers({12.6, 20}));
    EXPECT_FALSE(covers({11, 21.25}));
}

}  // namespace
}  // namespace bsps::test
