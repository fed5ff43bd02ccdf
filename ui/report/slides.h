#pragma once

#include "ui/report/map_figures.h"
#include "ui/report/publication.h"

namespace bsps::ui {

/// Where the parts of a slide lie, in pixels. The PDF and PowerPoint's file share them.
namespace slide_layout {

inline constexpr QSizeF page{800, 450};
inline constexpr QRectF picture{246, 22, 540, 384};
inline constexpr QRectF beside_picture{26, 24, 206, 380};
inline constexpr QRectF text_alone{60, 50, 680, 350};
inline constexpr QRectF cover{60, 150, 680, 230};
inline constexpr QRectF logo{60, 46, 240, 70};
inline constexpr QRectF footer{26, 416, 748, 18};

}  // namespace slide_layout

/// One slide, ready to be written.
struct SlideSheet {
    QString title;
    QStringList paragraphs;
    std::function<void(QCPPainter&, const QRectF&)> picture;  ///< Empty for a slide of text.
    QString footer;
    QString number;  ///< Empty on the title slide.

    /// The largest type at which the texts fit, and where they lie.
    struct Type {
        int title_pixels;
        int text_pixels;
        QRectF title;
        QRectF text;
        double paragraph_gap;
    };
    Type type() const;
};

/// The title slide, and then one for each view.
std::vector<SlideSheet> slide_sheets(const Publication& publication, const Cover& cover, MapFigures& maps,
                                     const Job& job);
/// As large as fits, at the left of its room.
QRectF logo_box(const QImage& logo, const QRectF& room);

/// A slide a page, 16 by 9.
QByteArray slides_pdf(const std::vector<SlideSheet>& sheets, const Cover& cover, const Job& job);

}  // namespace bsps::ui
