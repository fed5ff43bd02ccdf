#include "core/project/relocation.h"

#include "tests/support/support.h"

namespace bsps::test {
namespace {

TEST(Relocation, FindsFilesThatEitherSystemRecorded) {
    const Scratch folder;
    folder.must("mkdir -p study/maps common; touch study/maps/river.tif common/soil.tif");
    const std::filesystem::path study = folder / "study";
    const auto finds = [&](const std::string& saved, const std::string& before, const std::string& name) {
        std::error_code missing_file;
        return std::filesystem::equivalent(relocated(saved, before, study), folder / name, missing_file);
    };
    const std::string river = "study/maps/river.tif";
    EXPECT_TRUE(finds(R"(Q:\work\old\maps\river.tif)", R"(Q:\work\old)", river));
    EXPECT_TRUE(finds("Q:/work/old/maps/river.tif", R"(Q:\work\old)", river));
    EXPECT_TRUE(finds(R"(Q:\work\common\soil.tif)", R"(Q:\work\old)", "common/soil.tif"));
    EXPECT_TRUE(finds("/work/of/old/maps/river.tif", "/work/of/old", river));
    EXPECT_TRUE(finds("/work/of/old/maps/river.tif", "", river));
    // The same folders on another drive are no part of the project.
    const std::string elsewhere = R"(R:\work\old\maps\river.tif)";
    EXPECT_EQ(relocated(elsewhere, R"(Q:\work\old)", study), elsewhere);
}

TEST(Relocation, TellsAPathFromAColumn) {
    for (const char* path : {"/maps/a.shp", R"(C:\maps\a.shp)", R"(\\server\maps\a.shp)"})
        EXPECT_TRUE(is_absolute_anywhere(path)) << path;
    for (const char* column : {"district", "a:b", ""}) EXPECT_FALSE(is_absolute_anywhere(column)) << column;
}

}  // namespace
}  // namespace bsps::test
