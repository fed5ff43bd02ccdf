#include "tests/ui/tile_server.h"

#include <QHostAddress>
#include <QImage>
#include <QTcpSocket>

#include <stdexcept>

#include "ui/report/figure.h"

namespace bsps::test {

TileServer::TileServer(Mood mood) {
    if (!listen(QHostAddress::LocalHost)) throw std::runtime_error("The tile server cannot listen");
    QImage tile(256, 256, QImage::Format_RGB32);
    tile.fill(Qt::green);
    body = mood == Mood::willing ? ui::png_bytes(tile) : "Go away";
    status = mood == Mood::willing ? "200 OK" : "403 Forbidden";
    connect(this, &QTcpServer::newConnection, this, [this, mood] {
        while (QTcpSocket* socket = nextPendingConnection()) {
            connect(socket, &QTcpSocket::readyRead, socket, [this, socket, mood] {
                if (!socket->peek(socket->bytesAvailable()).endsWith("\r\n\r\n")) return;
                requests.append(socket->readAll());
                if (mood == Mood::silent) return;
                socket->write("HTTP/1.1 " + status + "\r\n" + headers +
                              "Content-Length: " + QByteArray::number(body.size()) + "\r\n\r\n" + body);
            });
        }
    });
}

QString TileServer::address() const {
    return QString("http://127.0.0.1:%1/{z}/{x}/{y}.png").arg(serverPort());
}

}  // namespace bsps::test
