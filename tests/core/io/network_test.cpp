#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/io/raster_reader.h"
#include "core/io/reader.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

/// A socket of this test's own on the loopback address, which only notes whether anything connected.
class Listener {
public:
    Listener() {
        sockaddr_in address{.sin_family = AF_INET, .sin_port = 0, .sin_addr = {htonl(INADDR_LOOPBACK)}, .sin_zero = {}};
        socklen_t size = sizeof address;
        EXPECT_EQ(bind(socket_, reinterpret_cast<sockaddr*>(&address), size), 0);
        EXPECT_EQ(listen(socket_, 8), 0);
        getsockname(socket_, reinterpret_cast<sockaddr*>(&address), &size);
        url = fmt::format("http://127.0.0.1:{}/x", ntohs(address.sin_port));
    }
    ~Listener() { close(socket_); }
    Listener(const Listener&) = delete;
    Listener& operator=(const Listener&) = delete;

    bool was_called() const { return accept(socket_, nullptr, nullptr) >= 0; }
    std::string url;

private:
    int socket_ = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
};

TEST(Network, NoFileCanMakeTheProgramConnect) {
    setenv("GDAL_HTTP_TIMEOUT", "2", 1);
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

}  // namespace
}  // namespace bsps::test
