#include "ui/pages/explore/web_dialog.h"

#include <QSettings>

#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

class WebDialog : public Dialog {
public:
    explicit WebDialog(QWidget* parent) : Dialog(parent, tr("Web basemap"), tr("Switch it on")) {
        contents()->addWidget(
            label(tr("This fetches map pictures from the server below. The server learns your internet address, this "
                     "program's name, and which part of the world you look at. None of your data is sent.")));
        QFormLayout* fields = form();
        add_row(fields, tr("Address"), address_);
        add_row(fields, tr("Credit"), credit_);
        contents()->addLayout(fields);
        contents()->addWidget(
            muted(tr("It stays on until this project is closed. The credit appears on every map. "
                     "Keep to the server's terms of use.")));
        connect(address_, &QLineEdit::textChanged, this, [this] { allow(ok(), chosen().fault()); });
        address_->setText(
            QSettings().value("tiles/address", "https://tile.openstreetmap.org/{z}/{x}/{y}.png").toString());
        credit_->setText(QSettings().value("tiles/credit", "© OpenStreetMap contributors").toString());
        resize(560, 0);
    }

    WebTiles chosen() const { return {address_->text().trimmed(), credit_->text().trimmed()}; }

private:
    QLineEdit* address_ = new QLineEdit;
    QLineEdit* credit_ = new QLineEdit;
};

}  // namespace

WebTiles ask_web_tiles(QWidget* parent) {
    WebDialog dialog(parent);
    if (dialog.exec() != QDialog::Accepted) return {};
    QSettings().setValue("tiles/address", dialog.chosen().address);
    QSettings().setValue("tiles/credit", dialog.chosen().credit);
    return dialog.chosen();
}

}  // namespace bsps::ui
