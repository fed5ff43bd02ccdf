#include "ui/map/web_tiles.h"

#include "tests/support/support.h"
#include "tests/ui/tile_server.h"

namespace bsps::test {
namespace {

class TileCaching : public testing::Test {
protected:
    /// Leaves any complaint in `problem`.
    QImage read_tile() {
        // A port may come round again, and its tiles would then be in the cache.
        const QString test = testing::UnitTest::GetInstance()->current_test_info()->name();
        QImage tile;
        const auto take = [&](std::size_t, const QImage& image) { tile = image; };
        problem = ui::WebTiles{server.address() + "?" + test}.read({{3, 2, column}}, take, {});
        return tile;
    }

    TileServer server;
    const QImage picture = QImage::fromData(server.body).convertToFormat(QImage::Format_ARGB32);
    QString problem;
    int column = 0;
};

TEST_F(TileCaching, OnlyAFreshTileIsNotAskedForAgain) {
    const std::vector<std::pair<QByteArray, int>> cases{{"", 1},
                                                        {"Cache-Control: max-age=600\r\n", 1},
                                                        {"Cache-Control: no-cache\r\n", 2},
                                                        {"Cache-Control: no-store\r\n", 2},
                                                        {"Cache-Control: max-age=0\r\n", 2},
                                                        {"Cache-Control: max-age=600\r\nAge: 700\r\n", 2},
                                                        {"Expires: 0\r\n", 2},
                                                        {"Expires: Sun, 06 Nov 1994 08:49:37 GMT\r\n", 2}};
    for (const auto& [headers, requests] : cases) {
        ++column;
        server.headers = headers;
        server.requests.clear();
        EXPECT_EQ(read_tile(), picture);
        EXPECT_EQ(read_tile(), picture);
        EXPECT_EQ(server.requests.size(), requests) << headers.toStdString();
    }
}

TEST_F(TileCaching, AStaleTileIsAskedForOnCondition) {
    server.headers = "ETag: \"green\"\r\nExpires: Sun, 06 Nov 1994 08:49:37 GMT\r\n";
    read_tile();
    server.status = "304 Not Modified";
    server.body.clear();
    EXPECT_EQ(read_tile(), picture);
    EXPECT_THAT(server.requests.back().toLower().toStdString(), HasSubstr("if-none-match: \"green\""));
}

TEST_F(TileCaching, ASignInPageIsReportedAndNotKept) {
    const QByteArray png = std::exchange(server.body, "<html>Sign in</html>");
    EXPECT_TRUE(read_tile().isNull());
    EXPECT_THAT(problem.toStdString(), HasSubstr("no picture"));
    server.body = png;
    EXPECT_EQ(read_tile(), picture);
}

TEST_F(TileCaching, AnOldTileStandsInForARefusal) {
    server.headers = "Expires: Sun, 06 Nov 1994 08:49:37 GMT\r\n";
    read_tile();
    server.status = "403 Forbidden";
    EXPECT_EQ(read_tile(), picture);
    EXPECT_THAT(problem.toStdString(), HasSubstr("Forbidden"));
}

TEST(TileServers, OneThatAsksForAPauseGetsIt) {
    for (const char* when : {"600", "Fri, 01 Jan 2100 00:00:00 GMT"}) {
        TileServer server;
        server.status = "503 Service Unavailable";
        server.headers = QByteArray("Retry-After: ") + when + "\r\n";
        QString problem;
        for (int attempt = 0; attempt < 2; ++attempt)
            problem = ui::WebTiles{server.address()}.read({{3, 2, 1}}, {}, {});
        EXPECT_EQ(server.requests.size(), 1) << when;
        EXPECT_THAT(problem.toStdString(), HasSubstr("a pause"));
    }
}

}  // namespace
}  // namespace bsps::test
