import { ts } from "ts-morph";
import { loopsOf } from "../file-index";
import type { SourceUnit } from "../source-unit";
import { kindOf } from "../types/type-of";
import type { Kind } from "../types/value-type";

/** How much of the program a study is shown. */
export interface Scope {
  /** Whether it is given this file's or function's statements from the first on, so that none goes unseen. */
  runsInOrder(code: ts.Node): boolean;
  /** How many steps it may spend on one call. */
  readonly callFuel: number;
}

/** For a question about one piece of code, whatever ran before it. */
export function onePiece(callFuel = 2000): Scope {
  return { runsInOrder: () => false, callFuel };
}

/** The files that a study can see from one file, and what their types say. */
export class Sight {
  private readonly units = new Map<ts.SourceFile, SourceUnit>();
  private readonly kinds = new Map<ts.Node, Kind | "mixed">();
  private readonly modules = new Map<string, ts.SourceFile | undefined>();

  constructor(
    readonly home: SourceUnit,
    readonly scope = onePiece(),
  ) {
    this.units.set(home.file, home);
  }

  /** The project's own file that an import leads to. */
  moduleAt(specifier: string, from: ts.Node): ts.SourceFile | undefined {
    const importer = from.getSourceFile();
    const key = `${importer.fileName}\0${specifier}`;
    if (!this.modules.has(key)) this.modules.set(key, this.find(specifier, importer));
    return this.modules.get(key);
  }

  kindOf(node: ts.Node): Kind | "mixed" {
    if (!this.kinds.has(node)) this.kinds.set(node, ts.isExpression(node) ? kindOf(this.unitOf(node), node) : "unknown");
    return this.kinds.get(node)!;
  }

  /** In TypeScript: where the project declares a property of this value. */
  declarationsOf(owner: ts.Node, name: string): ts.Declaration[] {
    const unit = this.unitOf(owner);
    // The checker throws when it is asked for the type of a whole module.
    if (!unit.isTypeScript || ts.isSourceFile(owner)) return [];
    const checker = unit.checker();
    const type = checker.getApparentType(checker.getNonNullableType(checker.getTypeAtLocation(owner)));
    const properties = (type.isUnion() ? type.types : [type]).flatMap((each) => each.getProperty(name) ?? []);
    return properties.flatMap(({ declarations = [] }) => declarations).filter((each) => this.adopt(each.getSourceFile(), unit));
  }

  unitOf(node: ts.Node): SourceUnit {
    return this.units.get(node.getSourceFile()) ?? this.home;
  }

  private find(specifier: string, importer: ts.SourceFile): ts.SourceFile | undefined {
    const unit = this.unitOf(importer);
    // The checker's own tree comes first, because that checker can then speak of it.
    const named = importer.statements
      .map((statement) => (statement as Partial<ts.ImportDeclaration>).moduleSpecifier)
      .find((each) => each && ts.isStringLiteral(each) && each.text === specifier);
    const checked = unit.isTypeScript && named && unit.checker().getSymbolAtLocation(named)?.valueDeclaration;
    if (checked && ts.isSourceFile(checked) && this.adopt(checked, unit)) return checked;
    const imported = unit.imported?.(specifier);
    if (!imported) return undefined;
    if (imported.file.fileName === this.home.file.fileName) return this.home.file;
    loopsOf(imported.file);
    this.units.set(imported.file, imported);
    return imported.file;
  }

  private adopt(file: ts.SourceFile, { options, checker }: SourceUnit): boolean {
    if (file.isDeclarationFile || /\/node_modules\/|\.json$/.test(file.fileName)) return false;
    const isTypeScript = /\.[cm]?tsx?$/.test(file.fileName);
    if (!this.units.has(file))
      this.units.set(file, { file, options, checker, isTypeScript, isTypeChecked: true, moduleKind: () => "esm" });
    return true;
  }
}
