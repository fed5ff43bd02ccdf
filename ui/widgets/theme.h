#pragma once

#include <QColor>
#include <QFont>

#include "core/cartography/colours.h"
#include "core/narrative/findings.h"

namespace bsps::ui {

struct Theme {
    bool dark = false;
    QColor window;
    QColor card;
    QColor border;
    QColor text;
    QColor muted;
    QColor accent;
    QColor accent_text;  ///< The accent, where it must be read on `card`.
    QColor highlight;
    QColor good;
    QColor warning;
    QColor bad;

    static Theme of(bool dark);
    QColor tone(Tone tone) const;
};

/// The window's theme. For the UI thread; workers take a copy.
const Theme& theme();
void apply_theme(bool dark);

/// Sizes are in pixels, so that a figure looks the same on every device.
QFont sized_font(double pixels, bool bold = false);

inline QColor colour_of(Colour colour) {
    return QColor::fromRgb(colour);
}

}  // namespace bsps::ui
