#include "ui/map/web_tiles.h"

#include <QEventLoop>
#include <QNetworkAccessManager>
#include <QNetworkDiskCache>
#include <QNetworkReply>
#include <QStandardPaths>
#include <QTimer>

#include <mutex>
#include <thread>

#include "ui/base/text.h"

namespace bsps::ui {
namespace {

constexpr int at_a_time = 2;
constexpr int days_fresh = 7;
constexpr int patience_milliseconds = 15'000;
constexpr qint64 largest_tile = 4 << 20;
constexpr qint64 most_cached_bytes = 100 << 20;
constexpr int usual_pause_seconds = 60;
constexpr std::chrono::milliseconds tick_length(15);

QUrl url_of(QString address, const TileAddress& tile) {
    return {address.replace("{z}", QString::number(tile.zoom))
                .replace("{x}", QString::number(tile.column))
                .replace("{y}", QString::number(tile.row))};
}

std::optional<QByteArray> header_of(const QNetworkCacheMetaData& data, const char* lower_case_name) {
    for (const auto& [name, value] : data.rawHeaders()) {
        if (name.toLower() == lower_case_name) return value;
    }
    return std::nullopt;
}

/// Qt applies HTTP's rules of caching. This adds a lifetime for a reply that states none, as RFC 9111 allows.
class TileCache : public QNetworkDiskCache {
public:
    explicit TileCache(QObject* parent) : QNetworkDiskCache(parent) {
        setCacheDirectory(QStandardPaths::writableLocation(QStandardPaths::CacheLocation) + "/tiles");
        setMaximumCacheSize(most_cached_bytes);
    }

    QIODevice* prepare(const QNetworkCacheMetaData& given) override {
        QNetworkCacheMetaData data = given;
        // Qt leaves out the age that a reply already has, and takes it for fresh throughout its last second.
        if (data.expirationDate().isValid()) {
            data.setExpirationDate(data.expirationDate().addSecs(-header_of(data, "age").value_or("").toInt() - 1LL));
        } else if (!header_of(data, "expires")) {
            data.setExpirationDate(QDateTime::currentDateTimeUtc().addDays(days_fresh));
        }
        const bool is_tile = data.attributes().value(QNetworkRequest::HttpStatusCodeAttribute).toInt() == 200;
        return is_tile ? QNetworkDiskCache::prepare(data) : nullptr;
    }

    /// However old it is, unless its server has forbidden that. Empty if there is none.
    QByteArray last_seen(const QUrl& url) {
        const QByteArray rules = header_of(metaData(url), "cache-control").value_or("");
        if (rules.contains("no-cache") || rules.contains("must-revalidate")) return {};
        const std::unique_ptr<QIODevice> stored(data(url));
        return stored ? stored->readAll() : QByteArray();
    }
};

/// One reader at a time holds this, since Qt's cache cannot be shared.
struct Servers {
    std::mutex turn;
    QHash<QString, QDateTime> busy_until;  ///< By host and port.
};

Servers& servers() {
    static Servers all;
    return all;
}

/// Retry-After gives a number of seconds or a date. Invalid if the server has not asked for a pause.
QDateTime time_to_retry(const QNetworkReply& reply) {
    const QString text = QString::fromLatin1(reply.rawHeader("Retry-After"));
    const QDateTime now = QDateTime::currentDateTimeUtc();
    bool is_number = false;
    if (const int seconds = text.toInt(&is_number); is_number) return now.addSecs(seconds);
    const QDateTime date = QDateTime::fromString(QString(text).replace("GMT", "+0000"), Qt::RFC2822Date);
    const bool has_too_many_requests = reply.attribute(QNetworkRequest::HttpStatusCodeAttribute).toInt() == 429;
    return !date.isValid() && has_too_many_requests ? now.addSecs(usual_pause_seconds) : date;
}

/// Takes a finished reply's picture. Returns what is wrong with it, if anything is.
QString take_tile(QNetworkReply& reply, TileCache& cache, QByteArray& tile) {
    const QUrl url = reply.request().url();
    // A server may well have no tile for the open sea.
    if (reply.error() == QNetworkReply::ContentNotFoundError) return {};
    if (reply.error() != QNetworkReply::NoError) {
        servers().busy_until[url.authority()] = time_to_retry(reply);
        return reply.errorString();
    }
    tile = reply.readAll();
    if (tile.isEmpty() || !tile_image(tile).isNull()) return {};
    tile.clear();
    cache.remove(url);
    cache.remove(reply.url());
    return tr("The server sent something that is no picture. The network may want you to sign in.");
}

QNetworkReply* request_tile(QNetworkAccessManager& network, const QUrl& url) {
    QNetworkRequest request(url);
    request.setHeader(QNetworkRequest::UserAgentHeader, "BSPS-Studio/" BSPS_VERSION);
    request.setTransferTimeout(patience_milliseconds);
    request.setAttribute(QNetworkRequest::RedirectPolicyAttribute, QNetworkRequest::SameOriginRedirectPolicy);
    request.setAttribute(QNetworkRequest::CookieSaveControlAttribute, QNetworkRequest::Manual);
    QNetworkReply* reply = network.get(request);
    QObject::connect(reply, &QNetworkReply::readyRead, reply, [reply] {
        if (reply->bytesAvailable() > largest_tile) reply->abort();
    });
    return reply;
}

}  // namespace

QString WebTiles::fault() const {
    const QUrl example = url_of(address, {});
    const bool whole = address.contains("{z}") && address.contains("{x}") && address.contains("{y}");
    if (!whole || example.host().isEmpty() || !QStringList{"http", "https"}.contains(example.scheme()))
        return tr("The address must begin with https:// or http://, and hold {z}, {x} and {y}.");
    return {};
}

std::vector<QByteArray> WebTiles::read(const std::vector<TileAddress>& wanted, QString& problem, const Job& job) const {
    std::unique_lock turn(servers().turn, std::defer_lock);
    while (!turn.try_lock()) {
        job.check();
        std::this_thread::sleep_for(tick_length);
    }
    QEventLoop loop;
    QNetworkAccessManager network;
    auto* cache = new TileCache(&network);
    network.setCache(cache);
    QString fault;
    if (const QDateTime until = servers().busy_until.value(url_of(address, {}).authority());
        until.isValid() && until > QDateTime::currentDateTimeUtc())
        fault = tr("The server has asked for a pause until %1.").arg(until.toLocalTime().toString("HH:mm:ss"));

    std::vector<QByteArray> tiles(wanted.size());
    // These are read first, since Qt drops a tile from the cache when its request fails.
    std::vector<QByteArray> old_tiles;
    old_tiles.reserve(wanted.size());
    for (const TileAddress& tile : wanted) old_tiles.push_back(cache->last_seen(url_of(address, tile)));
    std::vector<std::pair<std::size_t, QNetworkReply*>> open;
    const auto take = [&](const std::pair<std::size_t, QNetworkReply*>& entry) {
        if (!entry.second->isFinished()) return false;
        if (const QString own = take_tile(*entry.second, *cache, tiles[entry.first]); !own.isEmpty()) fault = own;
        return true;
    };
    QTimer tick;
    QObject::connect(&tick, &QTimer::timeout, &loop, &QEventLoop::quit);
    QObject::connect(&network, &QNetworkAccessManager::finished, &loop, &QEventLoop::quit);
    tick.start(tick_length);
    for (std::size_t next = 0; fault.isEmpty() && (next < wanted.size() || !open.empty());) {
        job.check();
        for (; open.size() < at_a_time && next < wanted.size(); ++next)
            open.emplace_back(next, request_tile(network, url_of(address, wanted[next])));
        loop.exec();
        std::erase_if(open, take);
    }
    if (fault.isEmpty()) return tiles;
    problem = tr("The web basemap is incomplete: %1").arg(fault);
    for (std::size_t k = 0; k < tiles.size(); ++k) {
        if (tiles[k].isEmpty() && !tile_image(old_tiles[k]).isNull()) tiles[k] = old_tiles[k];
    }
    return tiles;
}

}  // namespace bsps::ui
