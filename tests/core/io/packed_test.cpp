#include "core/base/text.h"
#include "core/io/raster/raster_reader.h"
#include "core/io/reader.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

struct Packer {
    const char* program;
    const char* ending;
};

// NOLINTNEXTLINE(misc-multiple-inheritance): the way GoogleTest gives a fixture a parameter.
class Packed : public testing::Test, public testing::WithParamInterface<Packer> {
protected:
    /// In the command, PACK is the program and END its files' ending.
    void shell(std::string command) const {
        replace_all(command, "PACK", GetParam().program);
        replace_all(command, "END", GetParam().ending);
        folder.must(command);
    }
    std::string packed(const std::string& name) const { return folder / (name + GetParam().ending); }

    Scratch folder;
};

TEST_P(Packed, ALongTableInSeveralStreamsIsReadWhole) {
    const Table plain = read_table(folder.write("a.csv", two_halves_csv(9000)));
    shell("(head -c 300000 a.csv | PACK; tail -c +300001 a.csv | PACK) > b.csvEND; cp b.csvEND misnamed.csv");
    for (const std::string& path : {packed("b.csv"), folder / "misnamed.csv"}) {
        const Table table = read_table(path);
        EXPECT_TRUE(std::filesystem::equivalent(table.path, path)) << table.path;
        ASSERT_EQ(table.names(), plain.names());
        for (const Column& column : plain.columns) EXPECT_EQ(table.column(column.name).characters, column.characters);
    }
}

TEST_P(Packed, OneThatIsCutShortOrDamagedIsNeverReadInPart) {
    folder.write("a.csv", two_halves_csv(500));
    shell("PACK a.csv; head -c -3 a.csvEND > short.csvEND");
    std::string bytes = contents_of(packed("a.csv"));
    bytes[bytes.size() / 2] = static_cast<char>(~bytes[bytes.size() / 2]);
    folder.write(std::string("flipped.csv") + GetParam().ending, bytes);
    for (const char* name : {"short.csv", "flipped.csv"})
        EXPECT_THAT(refusal([&] { read_table(packed(name)); }), HasSubstr("damaged or was cut short")) << name;
}

TEST_P(Packed, PointsAndRastersAreReadAndArchivesAreNamed) {
    folder.write(
        "a.geojson",
        R"({"type": "Feature", "properties": {"v": 7}, "geometry": {"type": "Point", "coordinates": [1, 2]}})");
    folder.write("g.asc", "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n4 9\n");
    shell("tar cf a.tar g.asc; gdal_translate -q g.asc g.tif; PACK a.geojson g.tif a.tar");
    EXPECT_THAT(read_table(packed("a.geojson")).column("v").numbers, ElementsAre(7));
    const RasterSource raster(packed("g.tif"));
    EXPECT_THAT(raster.read(0, raster.grid().whole()), ElementsAre(4, 9));
    EXPECT_THAT(refusal([&] { read_table(packed("a.tar")); }), HasSubstr("tar archive"));
}

INSTANTIATE_TEST_SUITE_P(Formats, Packed, testing::Values(Packer{"xz", ".xz"}, Packer{"bzip2", ".bz2"}),
                         [](const auto& test) { return test.param.program; });

TEST(OtherPackings, AreNamedAndATextThatLooksLikeOneIsRead) {
    const Scratch folder;
    EXPECT_THAT(refusal([&] { read_table(folder.write("a.csv.zst", "\x28\xB5\x2F\xFD....")); }), HasSubstr("as zstd"));
    EXPECT_EQ(read_table(folder.write("b.csv", "BZh9,x,y\n1,2,3\n4,5,6\n")).rows(), 2);
}

}  // namespace
}  // namespace bsps::test
