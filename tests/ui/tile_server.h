#pragma once

#include <QByteArrayList>
#include <QString>
#include <QTcpServer>

#include <cstdint>

namespace bsps::test {

/// A server of plain green tiles on the loopback address. It answers from the UI thread's event loop, so a window that
/// waited for it on that thread would never be served.
class TileServer : public QTcpServer {
public:
    enum class Mood : std::uint8_t { willing, silent, refusing };

    explicit TileServer(Mood mood = Mood::willing);
    QString address() const;

    QByteArrayList requests;
    QByteArray status;
    QByteArray headers;  ///< Further ones, each with its line ending.
    QByteArray body;
};

}  // namespace bsps::test
