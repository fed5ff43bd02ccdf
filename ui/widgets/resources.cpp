#include "ui/widgets/resources.h"

#include <QCoreApplication>
#include <QDialog>
#include <QDir>
#include <QIcon>
#include <QImage>
#include <QObject>
#include <QPainter>
#include <QPixmap>
#include <QPushButton>
#include <QString>
#include <QSvgRenderer>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTextDocument>
#include <QTextFragment>
#include <QTextImageFormat>
#include <QUrl>
#include <QVBoxLayout>
#include <QWidget>
#include <Qt>

#include "core/analysis/findings.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

QTextBrowser* open_browser(QWidget* parent, const QString& title) {
    auto* dialog = new QDialog(parent->window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(title);
    dialog->resize(940, 640);
    auto* browser = new QTextBrowser;
    browser->setAccessibleName(title);
    browser->document()->setDocumentMargin(18);
    (new QVBoxLayout(dialog))->addWidget(browser);
    dialog->show();
    return browser;
}

/// Markdown gives pictures no size, and screenshots are wider than the page.
void shrink_pictures(QTextDocument* document) {
    for (QTextBlock block = document->begin(); block.isValid(); block = block.next()) {
        const QTextFragment fragment = block.begin().fragment();
        QTextImageFormat picture = fragment.charFormat().toImageFormat();
        if (!fragment.isValid() || !picture.isValid()) continue;
        const QImage image =
            QImage(bundled_file("manual/" + picture.name())).scaledToWidth(840, Qt::SmoothTransformation);
        document->addResource(QTextDocument::ImageResource, QUrl(picture.name()), image);
    }
    document->markContentsDirty(0, document->characterCount());
}

}  // namespace

QString bundled_file(const QString& name) {
    return QDir::cleanPath(QCoreApplication::applicationDirPath() + "/../share/bsps-studio/" + name);
}

std::vector<Example> examples() {
    return {{tr("House prices in Ames"),
             "ames.csv",
             tr("2,930 sales in Iowa, and three models of their prices."),
             tr("De Cock (2011), through R's modeldata"),
             "",
             "log_price",
             {}},
            {tr("Garages in Lucas County"),
             "garages.csv",
             tr("A yes-or-no question: which of 4,378 houses in Ohio have an attached garage?"),
             tr("LeSage and Pace, through R's spData"),
             "EPSG:2834",
             "attached",
             {}},
            {tr("Zinc along the Meuse"),
             "meuse/samples.shp",
             tr("155 soil samples and three rasters, to predict the whole flood plain."),
             tr("Rikken and Van Rijn (1993), through R's sp"),
             "",
             "log_zinc",
             {"river", "flood", "trend"}},
            {tr("Two regions"),
             "two_regions.csv",
             tr("One model is right in the west and the other in the east. Can the synthesis tell?"),
             tr("Simulated as in Cabel et al., section 4.1"),
             "",
             "response",
             {}}};
}

QIcon application_icon() {
    QSvgRenderer drawing(bundled_file("bsps-studio.svg"));
    QIcon icon;
    for (const int size : {32, 64, 256}) {
        QPixmap pixmap(size, size);
        pixmap.fill(Qt::transparent);
        QPainter painter(&pixmap);
        drawing.render(&painter);
        painter.end();
        icon.addPixmap(pixmap);
    }
    return icon;
}

void show_glossary(QWidget* parent) {
    QString html = "<table cellpadding=5>";
    for (const auto& [term, meaning] : glossary())
        html += QString("<tr><td><b>%1</b></td><td>%2</td></tr>")
                    .arg(qs(term).toHtmlEscaped(), qs(meaning).toHtmlEscaped());
    open_browser(parent, tr("What the terms mean"))->setHtml(html + "</table>");
}

void show_manual(QWidget* parent) {
    QTextBrowser* browser = open_browser(parent, tr("BSPS Studio manual"));
    browser->setOpenLinks(false);
    QObject::connect(browser, &QTextBrowser::anchorClicked, browser, [browser](const QUrl& link) {
        if (link.isRelative() && link.path().endsWith(".md"))
            browser->setSource(QUrl::fromLocalFile(bundled_file("manual/" + link.path())));
    });
    QObject::connect(browser, &QTextBrowser::sourceChanged, browser,
                     [browser] { shrink_pictures(browser->document()); });
    auto* column = qobject_cast<QVBoxLayout*>(browser->parentWidget()->layout());
    column->insertLayout(0, row_of({button(tr("Back"), [browser] { browser->backward(); }),
                                    button(tr("Contents"), [browser] { browser->home(); }), nullptr}));
    browser->setSource(QUrl::fromLocalFile(bundled_file("manual/README.md")));
}

QPushButton* glossary_link(QWidget* page) {
    return button(
        tr("What do the terms mean?"), [page] { show_glossary(page); }, Look::link);
}

}  // namespace bsps::ui
