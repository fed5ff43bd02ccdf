#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <hdf5.h>
#include "core/api/bsps.h"
#include "core/io/raster/raster_reader.h"
#include "core/io/reader.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

/// A socket of this test's own on the loopback address, which only notes whether anything connected.
class Listener {
public:
    Listener() { acceptor_.non_blocking(true); }

    bool was_called() const {
        boost::system::error_code nobody;
        return acceptor_.accept(nobody).is_open();
    }

private:
    boost::asio::io_context context_;
    mutable boost::asio::ip::tcp::acceptor acceptor_{context_, {boost::asio::ip::address_v4::loopback(), 0}};

public:
    std::string url = fmt::format("http://127.0.0.1:{}/x", acceptor_.local_endpoint().port());
};

TEST(Network, NoFileCanMakeTheProgramConnect) {
    set_environment("GDAL_HTTP_TIMEOUT", "2");
    const Listener server;
    const Scratch folder;
    const std::string vrt = fmt::format(
        R"(<VRTDataset rasterXSize="2" rasterYSize="2"><VRTRasterBand dataType="Byte" band="1"><SimpleSource><SourceFilename>/vsicurl/{}.tif</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>)",
        server.url);
    const std::string linked = fmt::format(
        R"({{"type": "FeatureCollection", "crs": {{"type": "link", "properties": {{"href": "{}", "type": "proj4"}}}},
        "features": [{{"type": "Feature", "properties": {{"a": 1}}, "geometry": {{"type": "Point", "coordinates": [1, 2]}}}}]}})",
        server.url);
    for (const std::string& path : {server.url + ".csv", "/vsicurl/" + server.url + ".csv", folder.write("a.vrt", vrt),
                                    folder.write("a.geojson", linked)}) {
        EXPECT_THAT(refusal([&] { read_table(path); }), HasSubstr("never uses the network")) << path;
    }
    EXPECT_THAT(refusal([&] { const RasterSource raster(folder.write("disguised.tif", vrt)); }),
                HasSubstr("Cannot read"));

    folder.must("gdal_create -outsize 64 64 -a_ullr 0 1 1 0 -burn 5 plain.tif");
    folder.write(
        "plain.tif.aux.xml",
        fmt::format(
            R"(<PAMDataset><Metadata domain="OVERVIEWS"><MDI key="OVERVIEW_FILE">/vsicurl/{}.tif</MDI></Metadata></PAMDataset>)",
            server.url));
    refusal([&] { RasterSource(folder / "plain.tif").picture(8); });
    EXPECT_FALSE(server.was_called());
}

/// A NetCDF 4 file, of which `change` gets the root group.
std::string changed_netcdf(const Scratch& folder, const std::function<void(hid_t)>& change) {
    folder.must(
        "gdal_create -outsize 4 4 -a_srs EPSG:4326 -a_ullr 0 1 1 0 -burn 5 plain.tif; gdal_translate -q plain.tif a.nc "
        "-co FORMAT=NC4");
    const hid_t file = H5Fopen((folder / "a.nc").c_str(), H5F_ACC_RDWR, H5P_DEFAULT);
    change(file);
    H5Fclose(file);
    return folder / "a.nc";
}

// Through the library, where GDAL keeps its network, and through the program.
TEST(Network, NorCanNetcdfKmlOrAZip) {
    set_environment("GDAL_HTTP_TIMEOUT", "2");
    const Listener server;
    const Scratch folder;
    folder.write("doc.kml", fmt::format(R"(<kml xmlns="http://www.opengis.net/kml/2.2"><Document>
        <NetworkLink><Link><href>{0}.kml</href></Link></NetworkLink>
        <GroundOverlay><Icon><href>{0}.png</href></Icon></GroundOverlay>
        <Placemark><styleUrl>{0}.kml#s</styleUrl><ExtendedData><SchemaData schemaUrl="{0}.kml#t"/></ExtendedData>
        <Point><coordinates>1,2</coordinates></Point></Placemark></Document></kml>)",
                                        server.url));
    folder.write("v.tif",
                 fmt::format(R"(<VRTDataset rasterXSize="2" rasterYSize="2"><VRTRasterBand dataType="Byte" band="1">
        <SimpleSource><SourceFilename>/vsicurl/{}.tif</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>)",
                             server.url));
    folder.write("url.nc", server.url + ".nc");
    changed_netcdf(folder, [&](hid_t file) {
        H5Lcreate_external((server.url + ".nc").c_str(), "/Band1", file, "far", H5P_DEFAULT, H5P_DEFAULT);
    });
    folder.write("data.csv", two_halves_csv(30));
    folder.must(
        "cp v.tif v.nc; for name in doc.kml v.tif a.nc; do cmake -E tar cf $name.zip --format=zip $name; done; cp "
        "doc.kml.zip a.kmz");
    for (const char* name : {"doc.kml", "a.kmz", "doc.kml.zip"}) {
        EXPECT_EQ(read_table(folder / name).rows(), 1) << name;
        folder.run(fmt::format("bsps fit {} --response Name --out p.gpkg", name));
    }
    for (const std::string& name : std::vector<std::string>{"a.nc", "a.nc.zip", "v.nc", "v.tif.zip", "url.nc",
                                                            server.url + ".nc", "NETCDF:\"" + server.url + ".nc\":v"}) {
        EXPECT_NE(
            refusal([&] { const RasterSource raster(name.find(':') == std::string::npos ? folder / name : name); }), "")
            << name;
        EXPECT_NE(folder.run(fmt::format("bsps fit data.csv --response response --candidate 'a={}' --out p.gpkg", name))
                      .status,
                  0);
    }
    EXPECT_FALSE(server.was_called());
}

TEST(Manners, NoFileMakesTheProgramReadAnother) {
    const Scratch folder;
    const std::string linked = changed_netcdf(folder, [&](hid_t file) {
        H5Lcreate_external((folder / "other.nc").c_str(), "/Band1", file, "far", H5P_DEFAULT, H5P_DEFAULT);
    });
    folder.must("gdal_translate -q plain.tif other.nc -co FORMAT=NC4");
    EXPECT_THAT(refusal([&] { const RasterSource raster(linked); }),
                HasSubstr("reads only the files that it is given"));
    const std::string view = folder.write("view.tab",
                                          "!Table\n!Version 100\nOpen Table \"a\" Hide\nOpen Table \"b\" Hide\n"
                                          "Create View v As\nSelect * From a, b Where a.id = b.id\n");
    EXPECT_THAT(refusal([&] { read_table(view); }), HasSubstr("reads only the files that it is given"));
}

TEST(Manners, TheLibraryLeavesItsHostsGdalAsItWas) {
    const Scratch folder;
    GDALAllRegister();
    CPLSetConfigOption("OGR_SQLITE_SYNCHRONOUS", "FULL");
    const auto state = [] {
        std::string text = fmt::format("{} {}", GDALGetCacheMax64(), CPLGetConfigOption("OGR_SQLITE_SYNCHRONOUS", ""));
        for (int i = 0; i < GDALGetDriverCount(); ++i) text += GDALGetDriverShortName(GDALGetDriver(i));
        for (char** options : {CPLGetConfigOptions(), CPLGetThreadLocalConfigOptions()}) {
            for (char** option = options; option != nullptr && *option != nullptr; ++option) text += *option;
            CSLDestroy(options);
        }
        return text;
    };
    const std::string before = state();
    const auto synthesis =
        api::Synthesis::fit(folder.write("data.csv", two_halves_csv(40)), {.response = "response", .method = "vb"});
    synthesis.save(folder / "p.gpkg");
    synthesis.export_weights(folder / "w.tif");
    EXPECT_EQ(state(), before);

    // The host can open a VRT, and the library still will not.
    folder.must("gdal_translate -q -of VRT w.tif v.tif");
    GDALDatasetH own = GDALOpen((folder / "v.tif").c_str(), GA_ReadOnly);
    EXPECT_NE(own, nullptr);
    GDALClose(own);
    EXPECT_THAT(refusal([&] { const RasterSource raster(folder / "v.tif"); }), HasSubstr("Cannot read"));
}

}  // namespace
}  // namespace bsps::test
