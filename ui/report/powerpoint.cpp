#include "ui/report/powerpoint.h"

#include "core/io/zip_writer.h"
#include "ui/base/text.h"

namespace bsps::ui {
namespace {

// The page is 13 1/3 by 7 1/2 inches, in English metric units, and type is measured in hundredths of a point.
constexpr double units_in_a_pixel = 12'192'000 / slide_layout::page.width();
constexpr double type_in_a_pixel = units_in_a_pixel / 127;

constexpr std::string_view prologue = R"(<?xml version="1.0" encoding="UTF-8" standalone="yes"?>)";
constexpr std::string_view namespaces =
    R"(xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" )"
    R"(xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" )"
    R"(xmlns:p="http://schemas.openxmlformats.org/presentationml/2006/main")";

/// XML has no way to hold most control characters.
std::string xml_text(QString text) {
    text.replace(QRegularExpression(R"([\x{0}-\x{1f}\x{fffe}\x{ffff}])"), " ");
    return text.toHtmlEscaped().toStdString();
}

/// Each is a type and a target. They get the IDs rId1, rId2 and so on.
std::string relationships(const std::vector<std::pair<std::string, std::string>>& links) {
    std::string xml = R"(<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">)";
    for (std::size_t k = 0; k < links.size(); ++k) {
        xml += fmt::format(
            R"(<Relationship Id="rId{}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{}" )"
            R"(Target="{}"/>)",
            k + 1, links[k].first, links[k].second);
    }
    return xml + "</Relationships>";
}

/// The shapes of one slide, or of the layout or the master.
class ShapeTree {
public:
    struct Style {
        int pixels;
        bool is_bold = false;
        double gap = 0;  ///< After each paragraph.
        const char* colour = "tx1";
        const char* alignment = "l";
    };

    /// `placeholder` is that of the layout which it fills, or empty for a plain text box.
    void add_text(std::string_view placeholder, const QRectF& box, const QStringList& paragraphs, const Style& style) {
        std::string body;
        for (const QString& paragraph : paragraphs.empty() ? QStringList{""} : paragraphs) {
            body += fmt::format(
                R"(<a:p><a:pPr algn="{}"><a:spcAft><a:spcPts val="{:.0f}"/></a:spcAft></a:pPr><a:r>)"
                R"(<a:rPr lang="{}" sz="{:.0f}" b="{:d}"><a:solidFill><a:schemeClr val="{}"/></a:solidFill></a:rPr>)"
                R"(<a:t>{}</a:t></a:r></a:p>)",
                style.alignment, style.gap * type_in_a_pixel, language_code(), style.pixels * type_in_a_pixel,
                style.is_bold, style.colour, xml_text(paragraph));
        }
        shapes_ += fmt::format(
            R"(<p:sp><p:nvSpPr><p:cNvPr id="{0}" name="Text {0}"/><p:cNvSpPr txBox="{1:d}"/><p:nvPr>{2}</p:nvPr></p:nvSpPr>)"
            R"({3}<p:txBody><a:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="t"><a:normAutofit/>)"
            R"(</a:bodyPr><a:lstStyle/>{4}</p:txBody></p:sp>)",
            ++last_id_, placeholder.empty(), placeholder, placement(box), body);
    }

    /// Its file is the slide's second relationship.
    void add_picture(const QRectF& box, const QString& description) {
        shapes_ += fmt::format(
            R"(<p:pic><p:nvPicPr><p:cNvPr id="{0}" name="Picture {0}" descr="{1}"/><p:cNvPicPr>)"
            R"(<a:picLocks noChangeAspect="1"/></p:cNvPicPr><p:nvPr/></p:nvPicPr><p:blipFill><a:blip r:embed="rId2"/>)"
            R"(<a:stretch><a:fillRect/></a:stretch></p:blipFill>{2}</p:pic>)",
            ++last_id_, xml_text(description), placement(box));
    }

    void add_texts(const SlideSheet& sheet) {
        const SlideSheet::Type type = sheet.type();
        add_text(R"(<p:ph type="title"/>)", type.title, {sheet.title}, {type.title_pixels, true});
        add_text(R"(<p:ph type="body" idx="1"/>)", type.text, sheet.paragraphs,
                 {type.text_pixels, false, type.paragraph_gap});
    }

    std::string xml() const {
        return R"(<p:cSld><p:spTree><p:nvGrpSpPr><p:cNvPr id="1" name=""/><p:cNvGrpSpPr/><p:nvPr/></p:nvGrpSpPr><p:grpSpPr/>)" +
               shapes_ + "</p:spTree></p:cSld>";
    }

private:
    static std::string placement(const QRectF& box) {
        return fmt::format(R"(<p:spPr><a:xfrm><a:off x="{:.0f}" y="{:.0f}"/><a:ext cx="{:.0f}" cy="{:.0f}"/></a:xfrm>)"
                           R"(<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></p:spPr>)",
                           box.x() * units_in_a_pixel, box.y() * units_in_a_pixel,
                           std::max(box.width(), 1.0) * units_in_a_pixel,
                           std::max(box.height(), 1.0) * units_in_a_pixel);
    }

    std::string shapes_;
    int last_id_ = 1;
};

class Package {
public:
    void add(const std::string& name, const std::string& xml) {
        members_.emplace_back(name, std::string(prologue) + xml);
    }
    void add_picture(const std::string& name, const QImage& image) {
        members_.emplace_back(name, png_bytes(image).toStdString());
    }

    /// A part of the presentation, whose root is the element p:`root`.
    void add_part(const std::string& name, const std::string& type, const std::string& root,
                  const std::string& contents, const std::vector<std::pair<std::string, std::string>>& links) {
        add(name, fmt::format("<p:{0} {1}>{2}</p:{0}>", root, namespaces, contents));
        declare(name, "presentationml." + type);
        const std::size_t file = name.rfind('/') + 1;
        add(name.substr(0, file) + "_rels/" + name.substr(file) + ".rels", relationships(links));
    }

    void declare(const std::string& name, const std::string& type) {
        types_ += fmt::format(
            R"(<Override PartName="/{}" ContentType="application/vnd.openxmlformats-officedocument.{}+xml"/>)", name,
            type);
    }

    QByteArray bytes() && {
        add("[Content_Types].xml",
            R"(<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">)"
            R"(<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>)"
            R"(<Default Extension="xml" ContentType="application/xml"/><Default Extension="png" ContentType="image/png"/>)" +
                types_ + "</Types>");
        std::ranges::rotate(members_, members_.end() - 1);  // readers look for it first
        return QByteArray::fromStdString(zipped(members_));
    }

private:
    std::vector<std::pair<std::string, std::string>> members_;
    std::string types_;
};

/// The theme, and a master and a layout with a title over a text.
void add_design(Package& package) {
    package.add("ppt/theme/theme1.xml", embedded("slide_theme.xml").toStdString());
    package.declare("ppt/theme/theme1.xml", "theme");
    ShapeTree shapes;
    shapes.add_texts({.title = tr("Title"), .number = "1"});
    const auto style = [](const char* name, int size) {
        return fmt::format(
            R"(<p:{0}><a:lvl1pPr marL="0" indent="0"><a:buNone/><a:defRPr sz="{1}"><a:latin typeface="+mn-lt"/>)"
            R"(</a:defRPr></a:lvl1pPr></p:{0}>)",
            name, size);
    };
    package.add_part(
        "ppt/slideMasters/slideMaster1.xml", "slideMaster", "sldMaster",
        shapes.xml() +
            R"(<p:clrMap bg1="lt1" tx1="dk1" bg2="lt2" tx2="dk2" accent1="accent1" accent2="accent2" accent3="accent3" )"
            R"(accent4="accent4" accent5="accent5" accent6="accent6" hlink="hlink" folHlink="folHlink"/>)"
            R"(<p:sldLayoutIdLst><p:sldLayoutId id="2147483649" r:id="rId1"/></p:sldLayoutIdLst><p:txStyles>)" +
            style("titleStyle", 3200) + style("bodyStyle", 2000) + "</p:txStyles>",
        {{"slideLayout", "../slideLayouts/slideLayout1.xml"}, {"theme", "../theme/theme1.xml"}});
    package.add_part("ppt/slideLayouts/slideLayout1.xml", "slideLayout", "sldLayout", shapes.xml(),
                     {{"slideMaster", "../slideMasters/slideMaster1.xml"}});
}

void add_slide(Package& package, std::size_t number, const SlideSheet& sheet, const QImage& picture,
               const QRectF& box) {
    ShapeTree shapes;
    shapes.add_texts(sheet);
    const QRectF& footer = slide_layout::footer;
    if (!sheet.footer.isEmpty())
        shapes.add_text("", footer.adjusted(0, 0, -80, 0), {sheet.footer}, {.pixels = 10, .colour = "tx2"});
    if (!sheet.number.isEmpty())
        shapes.add_text("", footer.adjusted(footer.width() - 80, 0, 0, 0), {sheet.number},
                        {.pixels = 10, .colour = "tx2", .alignment = "r"});
    std::vector<std::pair<std::string, std::string>> links{{"slideLayout", "../slideLayouts/slideLayout1.xml"}};
    if (!picture.isNull()) {
        shapes.add_picture(box, sheet.title);
        links.emplace_back("image", fmt::format("../media/image{}.png", number));
        package.add_picture(fmt::format("ppt/media/image{}.png", number), picture);
    }
    package.add_part(fmt::format("ppt/slides/slide{}.xml", number), "slide", "sld", shapes.xml(), links);
}

}  // namespace

QByteArray slides_pptx(const std::vector<SlideSheet>& sheets, const Cover& cover, const Job& job) {
    Package package;
    add_design(package);
    std::vector<std::pair<std::string, std::string>> links{{"slideMaster", "slideMasters/slideMaster1.xml"},
                                                           {"theme", "theme/theme1.xml"}};
    std::string list;
    for (std::size_t number = 1; number <= sheets.size(); ++number) {
        job.report("Writing the slides", static_cast<double>(number - 1) / sheets.size());
        const SlideSheet& sheet = sheets[number - 1];
        if (sheet.picture) {
            add_slide(package, number, sheet,
                      Figure{.body = sheet.picture}.body_image(slide_layout::picture.size(), 360),
                      slide_layout::picture);
        } else {
            add_slide(package, number, sheet, number == 1 ? cover.logo : QImage(),
                      logo_box(cover.logo, slide_layout::logo));
        }
        links.emplace_back("slide", fmt::format("slides/slide{}.xml", number));
        list += fmt::format(R"(<p:sldId id="{}" r:id="rId{}"/>)", 255 + number, links.size());
    }
    package.add_part(
        "ppt/presentation.xml", "presentation.main", "presentation",
        R"(<p:sldMasterIdLst><p:sldMasterId id="2147483648" r:id="rId1"/></p:sldMasterIdLst><p:sldIdLst>)" + list +
            R"(</p:sldIdLst><p:sldSz cx="12192000" cy="6858000"/><p:notesSz cx="6858000" cy="9144000"/>)",
        links);
    package.add("_rels/.rels", relationships({{"officeDocument", "ppt/presentation.xml"}}));
    return std::move(package).bytes();
}

}  // namespace bsps::ui
