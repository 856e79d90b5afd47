// Small graphs for the tests, as Turtle.

export const PREFIXES = `@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
  @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
  @prefix foaf: <http://xmlns.com/foaf/0.1/> . @prefix geo: <http://www.w3.org/2003/01/geo/wgs84_pos#> .`;

/** @type {(length: number, line: (n: number) => string) => string} */
const lines = (length, line) => Array.from({ length }, (_, n) => line(n)).join("\n");

/** Thirty books by three writers, and a town that shares a writer's name. */
export const BOOKS = `${PREFIXES}
  :guy a :Writer ; rdfs:label "Guy de Maupassant" ; :home :paris . :ann a :Writer ; rdfs:label "Ann Ward" ; :home :bath .
  :jack a :Writer ; rdfs:label "London" ; :home :paris . :london a :Town ; rdfs:label "London" .
  :paris a :Town ; rdfs:label "Paris" . :bath a :Town ; rdfs:label "Bath" . :b1 :setting :london .
  ${lines(30, (n) => `:b${n} a :Book ; rdfs:label "Tale ${n}" ; :pages ${10 * n + 5} ; :author :${["guy", "ann", "jack"][n % 3]} .`)}`;

/** Pictured paintings, dated exhibitions, museums at points, parks as shapes, and a painter with a long life. */
export const museum = (markup = "") => `${PREFIXES}
  ${lines(12, (n) => `:p${n} a :Painting ; rdfs:label "Study ${n}${markup}" ; :painter :${n % 4 ? "vera" : "omar"} ; foaf:depiction <https://pictures.example/${n}.png> ; :created "${1900 + (n % 5)}-03-04"^^xsd:date .`)}
  ${lines(4, (n) => `:e${n} a :Exhibition ; rdfs:label "Salon ${n}${markup}" ; :opening "${2020 - 3 * n}-05-17"^^xsd:date .`)}
  ${lines(3, (n) => `:m${n} a :Museum ; rdfs:label "Hall ${n}${markup}" ; geo:lat ${48 + n}.5 ; geo:long ${2 + 5 * n}.5 ; :visitors ${1234567 * (n + 1)} .`)}
  ${lines(2, (n) => `:k${n} a :Park ; rdfs:label "Green ${n}${markup}" ; :outline "POLYGON((${n} 50, ${n}.5 50, ${n}.5 51, ${n} 50))"^^<http://www.opengis.net/ont/geosparql#wktLiteral> .`)}
  :omar a :Painter ; rdfs:label "Omar Reyes${markup}" .
  :vera a :Painter ; rdfs:label "Vera Lind${markup}" ; foaf:homepage <https://lind.example/> ; :born "1871-02-03"^^xsd:date ;
    :biography "<p>She painted <b>light</b> &amp; water.</p> ${"Then she travelled on. ".repeat(20)}The end." .`;

/** A hierarchy of classes, three deep. */
export const ontology = (markup = "") => `${PREFIXES}
  :zoo a owl:Ontology ; rdfs:label "Zoo ontology${markup}" . :Animal a owl:Class ; rdfs:label "Animal${markup}" .
  ${["Bird", "Fish", "Mammal"].map((name) => `:${name} a owl:Class ; rdfs:label "${name}${markup}" ; rdfs:subClassOf :Animal .`).join("\n")}
  ${["Owl", "Swan", "Wren"].map((name) => `:${name} a owl:Class ; rdfs:label "${name}${markup}" ; rdfs:subClassOf :Bird .`).join("\n")}`;

/** Works whose maker and date hang on a nameless event, as in CIDOC CRM. */
export const EVENTS = `${PREFIXES}
  ${lines(12, (n) => `:w${n} a :Work ; rdfs:label "Vase ${n}" ; :accession "A.${n}" ; :production [ a :Production ; :maker :a${n % 3} ; :date "${1800 + n}-06-05"^^xsd:date ] .`)}
  ${lines(3, (n) => `:a${n} a :Person ; rdfs:label "Potter ${n}" .`)}`;

/** Towns whose largest, smallest and northernmost come last by name and by IRI. */
export const towns = (n = 1200) => `${PREFIXES}
  ${lines(n, (k) => `:t${k} a :Town ; rdfs:label "Ham ${k}" ; :population ${1000 + k} ; geo:lat ${40 + (k % 100) / 10} ; geo:long ${Math.floor(k / 100)}.5 .`)}
  :z1 a :Town ; rdfs:label "Zürich" ; :population 900000 ; geo:lat 60.5 ; geo:long 8.5 .
  :z2 a :Town ; rdfs:label "Zwolle" ; :population 7 ; geo:lat 52.5 ; geo:long 6.1 .`;

/** Reigns with a start and an end, and tapestries dated to a century, a decade or a year, as museums write that. */
export const SPANS = `${PREFIXES}
  ${[
    [1701, 1741],
    [1741, 1751],
    [1751, 1771],
    [1771, 1801],
  ]
    .map(
      ([start, end], n) =>
        `:r${n} a :Reign ; rdfs:label "House ${n}" ; :startDate "${start}-06-05"^^xsd:date ; :endDate "${end}-06-05"^^xsd:date .`,
    )
    .join("\n")}
  ${[
    [1800, 1899],
    [1850, 1859],
    [1902, 1902],
    [1790, 1790],
  ]
    .map(
      ([start, end], n) =>
        `:t${n} a :Tapestry ; rdfs:label "Hunt ${n}" ; :weavingBeginDate "${start}-01-01"^^xsd:date ; :weavingEndDate "${end}-12-31"^^xsd:date .`,
    )
    .join("\n")}`;
