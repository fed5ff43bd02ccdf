#include "ui/map/web_tiles.h"

#include <QCryptographicHash>
#include <QDir>
#include <QEventLoop>
#include <QNetworkAccessManager>
#include <QNetworkReply>
#include <QSaveFile>
#include <QStandardPaths>
#include <QTimer>

#include "ui/base/text.h"

namespace bsps::ui {
namespace {

constexpr int at_a_time = 2;
constexpr int days_fresh = 7;
constexpr int patience_milliseconds = 15'000;
constexpr qint64 largest_tile = 4 << 20;
constexpr qsizetype most_cached = 4000;

QUrl url_of(QString address, const TileAddress& tile) {
    return {address.replace("{z}", QString::number(tile.zoom))
                .replace("{x}", QString::number(tile.column))
                .replace("{y}", QString::number(tile.row))};
}

QDir cache() {
    return {QStandardPaths::writableLocation(QStandardPaths::CacheLocation) + "/tiles"};
}

QString cache_path(const QUrl& url) {
    return cache().filePath(QCryptographicHash::hash(url.toEncoded(), QCryptographicHash::Sha256).toHex());
}

void keep(const QUrl& url, const QByteArray& bytes) {
    QSaveFile file(cache_path(url));
    if (cache().mkpath(".") && file.open(QIODevice::WriteOnly) && file.write(bytes) == bytes.size()) file.commit();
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
    std::vector<QByteArray> tiles(wanted.size());
    std::vector<std::size_t> lacking;
    for (std::size_t k = 0; k < wanted.size(); ++k) {
        QFile file(cache_path(url_of(address, wanted[k])));
        if (file.open(QIODevice::ReadOnly)) tiles[k] = file.readAll();
        if (!file.isOpen() || QFileInfo(file).lastModified().daysTo(QDateTime::currentDateTime()) > days_fresh)
            lacking.push_back(k);
    }
    if (lacking.empty()) return tiles;

    QEventLoop loop;
    QNetworkAccessManager network;
    std::vector<std::pair<std::size_t, QNetworkReply*>> open;
    const auto take = [&](const std::pair<std::size_t, QNetworkReply*>& entry) {
        QNetworkReply* reply = entry.second;
        if (!reply->isFinished()) return false;
        // A server may well have no tile for the open sea.
        if (reply->error() == QNetworkReply::NoError) {
            keep(reply->request().url(), tiles[entry.first] = reply->readAll());
        } else if (reply->error() != QNetworkReply::ContentNotFoundError) {
            problem = tr("The web basemap is incomplete: %1").arg(reply->errorString());
        }
        return true;
    };
    QTimer tick;
    QObject::connect(&tick, &QTimer::timeout, &loop, &QEventLoop::quit);
    tick.start(15);
    while (problem.isEmpty() && !(lacking.empty() && open.empty())) {
        job.check();
        for (; open.size() < at_a_time && !lacking.empty(); lacking.pop_back())
            open.emplace_back(lacking.back(), request_tile(network, url_of(address, wanted[lacking.back()])));
        loop.exec();
        std::erase_if(open, take);
    }
    for (const QString& oldest : cache().entryList(QDir::Files, QDir::Time).mid(most_cached)) cache().remove(oldest);
    return tiles;
}

}  // namespace bsps::ui
