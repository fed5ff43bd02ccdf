#include "ui/widgets/theme.h"

#include <QApplication>
#include <QDir>
#include <QFontDatabase>
#include <QPalette>
#include <QString>
#include <QToolTip>
#include <Qt>

#include "ui/widgets/flat_style.h"
#include "ui/widgets/resources.h"

namespace bsps::ui {
namespace {

Theme& current() {
    static Theme value = Theme::of(false);
    return value;
}

constexpr const char* style_sheet = R"(
#card { background: @card; border: 1px solid @border; border-radius: 8px; }
#header, QMenuBar { background: @card; }
#header { border-bottom: 1px solid @border; }
QScrollArea, QScrollArea > QWidget > QWidget#body { background: transparent; border: none; }
QLabel[role="muted"], QLabel[role="section"], QStatusBar { color: @muted; }
QStatusBar::item { border: none; }
QPushButton { background: @card; border: 1px solid @border; border-radius: 6px; padding: 5px 12px; outline: none; }
QPushButton:hover, QPushButton:checked { background: @highlight; }
QPushButton:focus { border-color: @link; }
QPushButton:disabled { color: @muted; background: @window; }
QPushButton[role="primary"]:enabled { background: @accent; border-color: @accent; color: white; font-weight: 600; }
QPushButton[role="primary"]:focus { border-color: @text; }
QPushButton[role="step"], QPushButton[role="link"] { background: transparent; border-color: transparent; }
QPushButton[role="step"] { color: @muted; padding: 6px 16px; font-size: 14px; }
QPushButton[role="step"]:checked { background: @highlight; color: @link; }
QPushButton[role="link"] { padding: 3px 2px; text-align: left; }
QPushButton[role="link"]:checked { background: @highlight; }
QPushButton[role="link"]:enabled, QPushButton[role="step"]:enabled:hover { color: @link; }
QPushButton[role="step"]:focus, QPushButton[role="link"]:focus { border-color: @link; }
QListWidget#choices { background: transparent; border: none; outline: none; }
QListWidget#choices::item { padding: 3px 6px; border-radius: 6px; border: 1px solid transparent; }
QListWidget#choices::item:selected { background: @highlight; color: @link; }
QListWidget#choices::item:focus { border-color: @link; }
QTableView { background: @card; border: none; gridline-color: @border; }
QHeaderView, QTableCornerButton::section { background: @card; border: none; }
QHeaderView::section { background: @card; color: @muted; border: none; border-bottom: 1px solid @border; padding: 3px 8px; }
QTableWidget::item { border-bottom: 1px solid @window; }
QProgressBar { background: @highlight; border: none; border-radius: 3px; max-height: 6px; }
QProgressBar::chunk { background: @accent; border-radius: 3px; }
QScrollBar, QAbstractScrollArea::corner { background: transparent; border: none; }
QScrollBar:vertical { width: 10px; }
QScrollBar:horizontal { height: 10px; }
QScrollBar::handle { background: @border; border-radius: 4px; margin: 1px; min-height: 30px; min-width: 8px; }
QScrollBar::handle:horizontal { min-height: 8px; min-width: 30px; }
QScrollBar::handle:hover { background: @muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }
QFrame#problem, QFrame#warning { border-radius: 4px; background: @highlight; }
QFrame#problem { border-left: 4px solid @bad; }
QFrame#warning { border-left: 4px solid @warning; }
)";

}  // namespace

Theme Theme::of(bool dark) {
    if (dark)
        return {true,     0x14171C, 0x1E232B, 0x39414D, 0xE6EAF0, 0x9AA5B4,
                0x2F6FE0, 0x7FB0FF, 0x283548, 0x4CC38A, 0xF0B03A, 0xFF7B72};
    return {false,    0xF3F4F6, 0xFFFFFF, 0xD9DEE5, 0x1C2430, 0x5F6B7C,
            0x1F6BEB, 0x1A5FD4, 0xE8F0FE, 0x1A7F37, 0xC77700, 0xCF222E};
}

QColor Theme::tone(Tone tone) const {
    if (tone == Tone::neutral) return muted;
    return tone == Tone::good ? good : bad;
}

const Theme& theme() {
    return current();
}

QFont sized_font(double pixels, bool bold) {
    QFont font;
    font.setFamilies({"Inter", "Noto Sans", "DejaVu Sans", "Noto Sans CJK JP"});
    font.setPixelSize(qRound(pixels));
    // Kerning is hardly seen at these sizes, and shaping wrapped labels is most of the cost of laying out a step.
    if (pixels < 15) font.setStyleStrategy(QFont::PreferNoShaping);
    font.setWeight(bold ? QFont::DemiBold : QFont::Normal);
    return font;
}

void apply_theme(bool dark) {
    const Theme& t = current() = Theme::of(dark);
    const bool is_first = qApp->styleSheet().isEmpty();
    if (is_first) {
        // The Windows build brings its font.
        for (const QFileInfo& file : QDir(bundled_file("fonts")).entryInfoList(QDir::Files))
            QFontDatabase::addApplicationFont(file.filePath());
        QApplication::setStyle(new FlatStyle);
    }
    QPalette palette(dark ? t.highlight : t.card, t.window);
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, t.text);
        palette.setColor(QPalette::Disabled, role, t.muted);
    }
    palette.setColor(QPalette::Base, dark ? t.highlight : t.card);
    palette.setColor(QPalette::ToolTipBase, t.card);
    palette.setColor(QPalette::PlaceholderText, t.muted);
    palette.setColor(QPalette::Highlight, t.accent);
    palette.setColor(QPalette::HighlightedText, Qt::white);
    palette.setColor(QPalette::Link, t.accent_text);
    QApplication::setPalette(palette);
    QToolTip::setPalette(palette);
    QString sheet = style_sheet;
    for (const auto& [name, colour] : {std::pair{"@card", t.card},
                                       {"@border", t.border},
                                       {"@muted", t.muted},
                                       {"@text", t.text},
                                       {"@window", t.window},
                                       {"@highlight", t.highlight},
                                       {"@accent", t.accent},
                                       {"@link", t.accent_text},
                                       {"@bad", t.bad},
                                       {"@warning", t.warning}}) {
        sheet.replace(name, colour.name());
    }
    qApp->setStyleSheet(sheet);
    // Not earlier, since the first style sheet gives menus and lists the system's font again.
    if (is_first) QApplication::setFont(sized_font(13));
}

}  // namespace bsps::ui
