package eqmut.pit;

import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import javax.xml.stream.XMLStreamWriter;
import org.pitest.mutationtest.MutationResult;
import org.pitest.mutationtest.engine.MutationDetails;

/** The parts of PIT's XML report that eqmut reads. PIT writes its own only after the interceptors. */
final class MutationsXml {
    private MutationsXml() {
    }

    static void write(List<MutationResult> results, Path file) throws IOException {
        try (Writer text = Files.newBufferedWriter(file)) {
            final XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
            xml.writeStartElement("mutations");
            for (MutationResult result : results) {
                xml.writeCharacters("\n");
                writeMutation(xml, result);
            }
            xml.writeEndDocument();
            xml.close();
        } catch (XMLStreamException cause) {
            throw new IOException("cannot write " + file + ": " + cause.getMessage(), cause);
        }
    }

    private static void writeMutation(XMLStreamWriter xml, MutationResult result) throws XMLStreamException {
        final MutationDetails mutant = result.getDetails();
        xml.writeStartElement("mutation");
        xml.writeAttribute("detected", String.valueOf(result.getStatus().isDetected()));
        xml.writeAttribute("status", result.getStatus().name());
        writeElement(xml, "sourceFile", mutant.getFilename());
        writeElement(xml, "mutatedClass", mutant.getClassName().asJavaName());
        writeElement(xml, "mutatedMethod", mutant.getMethod());
        writeElement(xml, "methodDescription", mutant.getId().getLocation().getMethodDesc());
        writeElement(xml, "lineNumber", mutant.getLineNumber());
        writeElement(xml, "mutator", mutant.getMutator());
        xml.writeStartElement("indexes");
        for (Integer index : mutant.getId().getIndexes()) {
            writeElement(xml, "index", index);
        }
        xml.writeEndElement();
        writeElement(xml, "description", mutant.getDescription());
        xml.writeEndElement();
    }

    private static void writeElement(XMLStreamWriter xml, String name, Object value) throws XMLStreamException {
        xml.writeStartElement(name);
        xml.writeCharacters(String.valueOf(value));
        xml.writeEndElement();
    }

    /** Of each mutant, in order. */
    static List<String> statuses(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            throw new IOException("it did not write " + file);
        }
        try (InputStream bytes = Files.newInputStream(file)) {
            final XMLStreamReader xml = XMLInputFactory.newDefaultFactory().createXMLStreamReader(bytes);
            final List<String> statuses = new ArrayList<>();
            while (xml.hasNext()) {
                if (xml.next() == XMLStreamConstants.START_ELEMENT && "mutation".equals(xml.getLocalName())) {
                    statuses.add(xml.getAttributeValue(null, "status"));
                }
            }
            return statuses;
        } catch (XMLStreamException cause) {
            throw new IOException("cannot read " + file + ": " + cause.getMessage(), cause);
        }
    }
}
