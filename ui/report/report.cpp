#include "ui/report/report.h"

#include <QAbstractTextDocumentLayout>
#include <QBuffer>
#include <QByteArray>
#include <QIODevice>
#include <QPageLayout>
#include <QPageSize>
#include <QPdfWriter>
#include <QSizeF>
#include <QTextDocument>
#include <QUrl>

#include "core/analysis/command.h"
#include "core/analysis/summary.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

constexpr QSizeF picture_size(760, 500);
constexpr double picture_dpi = 168;
constexpr int page_picture_width = 610;

constexpr const char* shared_style = R"(
body { font-family: Inter, 'Noto Sans', 'DejaVu Sans', sans-serif; font-size: 14px; color: #1c2430; }
h1 { font-size: 28px; margin-bottom: 4px; }
h2 { font-size: 20px; margin-top: 26px; margin-bottom: 6px; }
p { margin-top: 4px; margin-bottom: 10px; }
table { border-collapse: collapse; }
td, th { padding: 4px 12px 4px 0; border-bottom: 1px solid #d9dee5; vertical-align: top; }
th { color: #5f6b7c; }
.muted { color: #5f6b7c; }
.command { font-family: 'DejaVu Sans Mono', monospace; font-size: 12px; background-color: #f3f4f6; }
)";
constexpr const char* browser_style = R"(
body { max-width: 760px; margin: 40px auto; padding: 0 20px; font-size: 16px; line-height: 1.5; background: #fff; }
img { width: 100%; height: auto; border: 1px solid #d9dee5; border-radius: 8px; }
.command { padding: 12px; overflow-wrap: anywhere; }
)";

QString escaped(std::string_view text) {
    return qs(text).toHtmlEscaped();
}

/// Builds markup that both a browser and QTextDocument understand. All text passes through `escaped`.
class Markup {
public:
    explicit Markup(bool paged) : paged_(paged) {}

    void heading(const QString& text, bool new_page = false) {
        html_ += QString("<h2%1>%2</h2>\n")
                     .arg(new_page && paged_ ? R"( style="page-break-before: always; margin-top: 0")" : "",
                          text.toHtmlEscaped());
    }
    void paragraph(const QString& text, const char* kind = "") {
        html_ += QString(R"(<p class="%1">%2</p>)"
                         "\n")
                     .arg(kind, text.toHtmlEscaped());
    }
    void title(const QString& text) { html_ += "<h1>" + text.toHtmlEscaped() + "</h1>\n"; }

    void finding(const Finding& finding) {
        html_ +=
            QString(R"(<p><span style="color: %1">●</span> <b>%2</b><br>%3</p>)"
                    "\n")
                .arg(Theme::of(false).tone(finding.tone).name(), escaped(finding.question), escaped(finding.answer));
    }

    void picture(const ReportPicture& picture) {
        const QString source = paged_ ? QString("picture%1").arg(images_.size())
                                      : "data:image/png;base64," + png_bytes(picture.image).toBase64();
        const QString size = paged_ ? QString(R"( width="%1")").arg(page_picture_width) : "";
        html_ += QString(R"(<p><img src="%1" alt="%2"%3></p>)"
                         "\n")
                     .arg(source, picture.description.toHtmlEscaped(), size);
        images_.push_back(picture.image);
    }

    void facts(const std::vector<std::pair<std::string, std::string>>& rows) {
        html_ += R"(<table width="100%">)";
        for (const auto& [name, value] : rows)
            html_ += QString(R"(<tr><th align="left" width="24%">%1</th><td>%2</td></tr>)"
                             "\n")
                         .arg(escaped(name), escaped(value));
        html_ += "</table>\n";
    }

    void scores(const ScoreTable& table, Family family) {
        html_ += R"(<table width="100%"><tr><th></th>)";
        for (const Metric metric : metrics_of(family))
            html_ += R"(<th align="right">)" + escaped(metric_label(metric)) + "</th>";
        for (const ScoreLine& line : table) {
            const QString weight = line.kind == Entrant::synthesis ? R"( style="font-weight: 600")" : "";
            html_ += QString("</tr>\n<tr><td%1>%2</td>").arg(weight, escaped(line.label()));
            for (const Metric metric : metrics_of(family))
                html_ += QString(R"(<td align="right"%1>%2</td>)")
                             .arg(weight, escaped(metric_text(metric, line.scores[metric])));
        }
        html_ += "</tr></table>\n";
    }

    QByteArray encode(const QString& name) const {
        if (!paged_) {
            return QString(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>%1</title><style>%2%3</style></head><body>
%4</body></html>
)")
                .arg(name.toHtmlEscaped(), shared_style, browser_style, html_)
                .toUtf8();
        }
        QBuffer buffer;
        buffer.open(QIODevice::WriteOnly);
        QPdfWriter writer(&buffer);
        writer.setTitle(name);
        writer.setResolution(96);
        writer.setPageSize(QPageSize(QPageSize::A4));
        writer.setPageMargins({20, 18, 20, 18}, QPageLayout::Millimeter);
        QTextDocument document;
        document.documentLayout()->setPaintDevice(&writer);
        for (std::size_t i = 0; i < images_.size(); ++i)
            document.addResource(QTextDocument::ImageResource, QUrl(QString("picture%1").arg(i)), images_[i]);
        document.setDefaultStyleSheet(shared_style);
        document.setHtml("<body>" + html_ + "</body>");
        document.setPageSize(writer.pageLayout().paintRectPixels(writer.resolution()).size());
        document.print(&writer);
        return buffer.data();
    }

private:
    bool paged_;
    QString html_;
    std::vector<QImage> images_;
};

ReportPicture picture_of(const Figure& figure) {
    return {figure.title + ". " + figure.caption, figure.image(picture_size, picture_dpi)};
}

void add_maps(Markup& page, const Project& project, const std::shared_ptr<const Run>& run, const Job& job) {
    std::vector<MapView> views{
        {.layer = "prediction", .fade = false}, {.layer = "width"}, {.layer = "leader"}, {.layer = "intercept"}};
    for (std::size_t j = 0; j < run->data->names.size(); ++j) views.push_back({.layer = "weight", .candidate = j});
    if (run->evaluation) views.push_back({.layer = "error"});
    MapFigures figures(run, project.overlays, {}, job);
    for (std::size_t k = 0; k < views.size(); ++k) {
        job.report("Drawing the maps", static_cast<double>(k) / views.size());
        page.picture(picture_of(figures.make({.map = views[k]}, job)));
    }
}

void add_record(Markup& page, const Project& project, const Run& run) {
    page.heading(tr("Data and settings"), true);
    std::vector<std::pair<std::string, std::string>> facts = run_facts(run);
    facts.insert(facts.begin(), {"Data", run.table->file_name()});
    page.facts(facts);
    page.heading(tr("Warnings"));
    for (const Notice& notice : run.warnings) page.paragraph(qs(notice.message));
    if (run.warnings.empty()) page.paragraph(tr("There were none."));
    page.heading(tr("To repeat the analysis"));
    page.paragraph(qs(repeat_command(run, project.reading)), "command");
    page.heading(tr("Method"));
    page.paragraph(tr("Cabel, Sugasawa, Kato, Takanashi and McAlinn. Bayesian Spatial Predictive Synthesis. "
                      "arXiv:2203.05197. Computed with BSPS Studio %1.")
                       .arg(BSPS_VERSION));
    page.heading(tr("What the terms mean"), true);
    page.facts(glossary());
}

}  // namespace

std::vector<const Chart*> report_charts(const ChartInput& input) {
    std::vector<const Chart*> chosen;
    for (const char* id : {"roc", "scores", "reliability", "predicted", "coverage", "folds"}) {
        if (const Chart* chart = find_chart(id, input)) chosen.push_back(chart);
    }
    return chosen;
}

ReportPicture chart_picture(const Chart& chart, const ChartInput& input) {
    return picture_of(chart_figure(chart, input));
}

void write_report(const Project& project, const std::shared_ptr<const Run>& run,
                  const std::vector<ReportPicture>& charts, const StagedFile& file, const Job& job) {
    const std::string extension = extension_of(file.path());
    if (extension != ".html" && extension != ".pdf") throw UsageError("A report's name must end in .html or .pdf.");
    Markup page(extension == ".pdf");
    page.title(qs(project.title));
    page.paragraph(tr("The predictions of %1 by these models, combined place by place: %2.")
                       .arg(qs(run->settings.response), qs(run->data->names).join(", ")),
                   "muted");
    page.heading(tr("Findings"));
    for (const Finding& finding : findings(*run)) page.finding(finding);
    if (project.validation && project.validation->applies_to(run->asked))
        page.finding(does_it_hold_up(*project.validation));
    if (run->evaluation) {
        page.heading(tr("Scores on the held-out rows"));
        page.scores(run->evaluation->table, run->data->family);
    }
    page.heading(tr("Maps"), true);
    add_maps(page, project, run, job);
    if (!charts.empty()) page.heading(tr("Charts"), true);
    for (const ReportPicture& chart : charts) page.picture(chart);
    add_record(page, project, *run);
    const QByteArray bytes = page.encode(qs(project.title));
    file.write({bytes.data(), static_cast<std::size_t>(bytes.size())});
}

}  // namespace bsps::ui
