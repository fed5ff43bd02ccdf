#include "ui/widgets/help.h"

#include <QAbstractTextDocumentLayout>
#include <QDesktopServices>
#include <QDialog>
#include <QImage>
#include <QObject>
#include <QRegularExpression>
#include <QScrollBar>
#include <QTextBlock>
#include <QTextBlockFormat>
#include <QTextBrowser>
#include <QTextCursor>
#include <QTextDocument>
#include <QTextFragment>
#include <QTextImageFormat>
#include <QTextTable>
#include <QTextTableFormat>
#include <QUrl>
#include <QVBoxLayout>
#include <Qt>

#include "core/narrative/findings.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/resources.h"
#include "ui/widgets/theme.h"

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

/// Qt's Markdown leaves no room between paragraphs or in tables, and shows screenshots wider than the page.
void typeset(QTextDocument* document, const QUrl& page, double density) {
    constexpr int picture_width = 840;
    for (QTextBlock block = document->begin(); block.isValid(); block = block.next()) {
        QTextCursor cursor(block);
        if (QTextTable* table = cursor.currentTable()) {
            QTextTableFormat format = table->format();
            format.setCellPadding(5);
            format.setCellSpacing(0);
            format.setBorderCollapse(true);
            format.setBorderBrush(theme().border);
            format.setTopMargin(10);
            if (format != table->format()) table->setFormat(format);
            continue;
        }
        QTextBlockFormat spacing = block.blockFormat();
        const bool more_code = spacing.nonBreakableLines() && block.previous().blockFormat().nonBreakableLines();
        spacing.setTopMargin(spacing.headingLevel() > 1 ? 22 : (more_code ? 0 : 10));
        cursor.setBlockFormat(spacing);

        QTextImageFormat picture =
            block.begin().atEnd() ? QTextImageFormat() : block.begin().fragment().charFormat().toImageFormat();
        if (picture.name().isEmpty()) continue;
        const QImage image = QImage(page.resolved(QUrl(picture.name())).toLocalFile())
                                 .scaledToWidth(qRound(picture_width * density), Qt::SmoothTransformation);
        picture.setName("scaled:" + QUrl(picture.name()).fileName());
        picture.setWidth(picture_width);
        document->addResource(QTextDocument::ImageResource, QUrl(picture.name()), image);
        cursor.movePosition(QTextCursor::NextCharacter, QTextCursor::KeepAnchor);
        cursor.setCharFormat(picture);
    }
}

/// Markdown's headings have no anchors in Qt, so a fragment is looked for among their texts.
void follow(QTextBrowser* browser, const QUrl& link) {
    const QUrl target = browser->source().resolved(link);
    if (!target.isLocalFile()) {
        QDesktopServices::openUrl(target);
        return;
    }
    browser->setSource(target.adjusted(QUrl::RemoveFragment));
    static const QRegularExpression punctuation(R"([^\w -])");
    for (QTextBlock block = browser->document()->begin(); block.isValid(); block = block.next()) {
        if (block.blockFormat().headingLevel() > 0 &&
            block.text().toLower().remove(punctuation).replace(' ', '-') == target.fragment())
            browser->verticalScrollBar()->setValue(
                qRound(browser->document()->documentLayout()->blockBoundingRect(block).top()));
    }
}

}  // namespace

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
    QObject::connect(browser, &QTextBrowser::anchorClicked, browser,
                     [browser](const QUrl& link) { follow(browser, link); });
    QObject::connect(browser, &QTextBrowser::sourceChanged, browser,
                     [browser](const QUrl& page) { typeset(browser->document(), page, browser->devicePixelRatioF()); });
    auto* column = qobject_cast<QVBoxLayout*>(browser->parentWidget()->layout());
    column->insertLayout(0, row_of({button(tr("Back"), [browser] { browser->backward(); }),
                                    button(tr("Contents"), [browser] { browser->home(); }), nullptr}));
    browser->setSource(QUrl::fromLocalFile(bundled_file("manual/README.md")));
}

QString meaning_of(const QString& term) {
    for (const auto& [name, meaning] : glossary()) {
        if (qs(name) == term) return qs(meaning);
    }
    return {};
}

QPushButton* glossary_link(QWidget* page) {
    return button(
        tr("What do the terms mean?"), [page] { show_glossary(page); }, Look::link);
}

}  // namespace bsps::ui
