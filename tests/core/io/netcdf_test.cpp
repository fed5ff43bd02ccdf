#include "core/io/raster/raster_reader.h"
#include "tests/support/support.h"

// The files are made by the NetCDF library's own ncgen.
namespace bsps::test {
namespace {

class Netcdf : public testing::Test {
protected:
    RasterSource open(const std::string& variables, const std::string& data,
                      const std::string& x = "10.5, 11.5, 12.5") const {
        folder.write("a.cdl", fmt::format(R"(netcdf a {{
            dimensions: x = 3; y = 2; time = 2; ends = 2;
            variables: double x(x), y(y), time(time); time:units = "days since 1970-01-11"; {}
            data: x = {}; y = 40.5, 41.5; time = 0, 1; {} }})",
                                          variables, x, data));
        folder.must("ncgen -o a.nc a.cdl");
        return RasterSource(folder / "a.nc");
    }
    /// From the south-west on.
    static std::vector<double> cells(const RasterSource& raster, std::size_t band = 0) {
        return raster
            .sample(std::array{10.5, 11.5, 12.5, 10.5, 11.5, 12.5}, std::array{40.5, 40.5, 40.5, 41.5, 41.5, 41.5})
            .columns.at(band)
            .numbers;
    }

    const std::string one_to_six = "v = 1, 2, 3, 4, 5, 6;";
    Scratch folder;
};

TEST_F(Netcdf, NeedsOnlyTheNamesOfItsAxesInAnyOrder) {
    EXPECT_THAT(cells(open("float v(y, x);", one_to_six)), ElementsAre(1, 2, 3, 4, 5, 6));
    EXPECT_THAT(cells(open("float v(x, y);", one_to_six)), ElementsAre(1, 3, 5, 2, 4, 6));
    EXPECT_THAT(cells(open("short v(x, y); v:scale_factor = 2.; v:add_offset = 1.;", one_to_six)),
                ElementsAre(3, 7, 11, 5, 9, 13));
}

TEST_F(Netcdf, TimeMayBeTheLastDimension) {
    const RasterSource raster = open("float v(y, x, time);", "v = 1, 11, 2, 12, 3, 13, 4, 14, 5, 15, 6, 16;");
    EXPECT_THAT(raster.axis_dates(), ElementsAre(10, 11));
    EXPECT_THAT(cells(raster, 1), ElementsAre(11, 12, 13, 14, 15, 16));
}

TEST_F(Netcdf, TheBoundsOfCellsAreNoRasters) {
    const RasterSource raster =
        open(R"(float v(y, x), x_bnds(x, ends), y_bnds(y, ends); x:bounds = "x_bnds"; y:bounds = "y_bnds";
                                        float w(y, x);)",
             one_to_six);
    EXPECT_THAT(raster.band_names(), ElementsAre("v", "w"));
}

TEST_F(Netcdf, EveryKindOfMissingValueIsMissing) {
    for (const char* order : {"y, x", "x, y"}) {
        for (const char* attributes : {"v:_FillValue = 1s; v:missing_value = 6s;", "v:missing_value = 1s, 6s;",
                                       "v:valid_min = 2s; v:valid_max = 5s;", "v:valid_range = 2s, 5s;"}) {
            const std::vector<double> values =
                cells(open(fmt::format("short v({}); {}", order, attributes), one_to_six));
            EXPECT_EQ(distinct_values(values), (std::vector<double>{2, 3, 4, 5})) << order << attributes;
        }
    }
}

TEST_F(Netcdf, AGridThatIsNotRegularIsRefusedByName) {
    EXPECT_THAT(refusal([&] { open("float v(y, x);", one_to_six, "10.5, 11.2, 12.5"); }),
                HasSubstr("\"x\" are unevenly"));
    EXPECT_THAT(refusal([&] { open("float v(y, x);", one_to_six, "179, -180, -179"); }), HasSubstr("unevenly"));
    const std::string curvilinear = R"(float v(y, x), lon(y, x), lat(y, x); v:coordinates = "lon lat";
                                       lon:units = "degrees_east"; lat:units = "degrees_north";)";
    const std::string places = "lon = 10, 11, 12, 10.2, 11.2, 12.2; lat = 40, 40.1, 40.2, 41, 41.1, 41.2;";
    EXPECT_THAT(refusal([&] { open(curvilinear, one_to_six + places, "0, 1, 2"); }), HasSubstr("curvilinear"));
    EXPECT_THAT(refusal([&] { open(R"(float v(y, x); x:standard_name = "grid_longitude";)", one_to_six); }),
                HasSubstr("rotated"));
}

TEST_F(Netcdf, ARotatedPoleIsFollowed) {
    const RasterSource raster = open(R"(float v(y, x); v:grid_mapping = "pole"; char pole;
        x:standard_name = "grid_longitude"; y:standard_name = "grid_latitude"; x:units = "degrees"; y:units = "degrees";
        pole:grid_mapping_name = "rotated_latitude_longitude";
        pole:grid_north_pole_latitude = 80.; pole:grid_north_pole_longitude = -170.;)",
                                     one_to_six, "-1, 0, 1");
    // The rotated prime meridian is that of 10 degrees east, on which the latitudes are 10 less than the true ones.
    std::vector<double> x{10, 10};
    std::vector<double> y{50.5, 51.5};
    Transform(Crs::longitude_latitude(), raster.crs()).apply(x, y);
    EXPECT_THAT(raster.sample(x, y).columns.front().numbers, ElementsAre(2, 5));
}

}  // namespace
}  // namespace bsps::test
