"""The `output-map` directive: where each paper's tables and figures are recreated."""

from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from relcore.audit.escape import markdown_text
from relcore.display.report import output_files
from relcore.papers import find_papers


class OutputMap(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        lines = []
        for paper in find_papers():
            lines += ["", f"**{markdown_text(paper.authors)}**, *{markdown_text(paper.title)}*", ""]
            lines += ["| In the paper | Content | Section | File in the report |", "|---|---|---|---|"]
            for output in (*paper.tables, *paper.figures):
                where = markdown_text(output.location or "(added)")
                files = ", ".join(f"`{name}`" for name in output_files(paper, output))
                lines.append(
                    f"| {where} | {markdown_text(output.caption)} | {{ref}}`{output.section}` | {files} |"
                )
        return self.parse_text_to_nodes("\n".join(lines))
