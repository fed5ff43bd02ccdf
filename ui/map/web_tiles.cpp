#include "ui/map/web_tiles.h"

#include <QEventLoop>
#include <QNetworkAccessManager>
#include <QNetworkDiskCache>
#include <QNetworkReply>
#include <QStandardPaths>
#include <QTimer>

#include <map>
#include <mutex>
#include <thread>

#include "core/base/version.h"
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

    bool is_fresh(const QUrl& url) { return metaData(url).expirationDate() > QDateTime::currentDateTimeUtc(); }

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
QString take_tile(QNetworkReply& reply, TileCache& cache, QImage& tile) {
    const QUrl url = reply.request().url();
    // A server may well have no tile for the open sea.
    if (reply.error() == QNetworkReply::ContentNotFoundError) return {};
    if (reply.error() != QNetworkReply::NoError) {
        servers().busy_until[url.authority()] = time_to_retry(reply);
        return reply.errorString();
    }
    const QByteArray bytes = reply.readAll();
    tile = tile_image(bytes);
    if (bytes.isEmpty() || !tile.isNull()) return {};
    cache.remove(url);
    cache.remove(reply.url());
    return tr("The server sent something that is no picture. The network may want you to sign in.");
}

QNetworkReply* request_tile(QNetworkAccessManager& network, const QUrl& url) {
    QNetworkRequest request(url);
    request.setHeader(QNetworkRequest::UserAgentHeader, QString::fromStdString("BSPS-Studio/" + product_version()));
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

QString WebTiles::read(const std::vector<TileAddress>& wanted, const TileSink& take, const Job& job) const {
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

    std::vector<bool> is_taken(wanted.size());
    // Qt drops a stale tile from the cache when its request fails, so it is read just before.
    std::map<std::size_t, QByteArray> stale_tiles;
    std::vector<std::pair<std::size_t, QNetworkReply*>> open;
    const auto finish = [&](const std::pair<std::size_t, QNetworkReply*>& entry) {
        const auto [k, reply] = entry;
        if (!reply->isFinished()) return false;
        QImage tile;
        if (const QString own = take_tile(*reply, *cache, tile); !own.isEmpty()) fault = own;
        is_taken[k] = !tile.isNull();
        if (is_taken[k]) take(k, tile);
        return true;
    };
    QTimer tick;
    QObject::connect(&tick, &QTimer::timeout, &loop, &QEventLoop::quit);
    QObject::connect(&network, &QNetworkAccessManager::finished, &loop, &QEventLoop::quit);
    tick.start(tick_length);
    for (std::size_t next = 0; fault.isEmpty() && (next < wanted.size() || !open.empty());) {
        job.check();
        for (; open.size() < at_a_time && next < wanted.size(); ++next) {
            const QUrl url = url_of(address, wanted[next]);
            if (!cache->is_fresh(url)) stale_tiles[next] = cache->last_seen(url);
            open.emplace_back(next, request_tile(network, url));
        }
        loop.exec();
        std::erase_if(open, finish);
    }
    if (fault.isEmpty()) return {};
    for (std::size_t k = 0; k < wanted.size(); ++k) {
        if (is_taken[k]) continue;
        const QImage old =
            tile_image(stale_tiles.contains(k) ? stale_tiles[k] : cache->last_seen(url_of(address, wanted[k])));
        if (!old.isNull()) take(k, old);
    }
    return tr("The web basemap is incomplete: %1").arg(fault);
}

}  // namespace bsps::ui
