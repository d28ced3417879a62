//! What GHC knows of a project. GHCi loads a copy of it, and is asked about one name at a time.
//! With nothing in scope it prints each name with the module that defines it, which serves as the
//! name's identity.

pub mod listing;
mod loading;
mod loading_plan;
pub mod questions;
mod rejected;
pub mod session;
pub mod syntax;
pub mod types;

pub use rejected::Distrust;

use crate::base::{Error, Span};
use crate::haskell::ghc::version::public_module;
use crate::haskell::project::{ModuleId, Project};
use crate::haskell::source::outline::around;
use crate::haskell::source::tokens::{Lexeme, tokens};
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use listing::{Info, without_packages};
use rejected::Rejected;
use session::{Session, error_in};
use std::rc::Rc;
use syntax::{DeclaredAt, Entity, Name, Space, Type, TypeDefinition};

/// How GHCi can be asked about an entity.
#[derive(Clone)]
enum Handle {
    /// By the name under which some module exports it.
    Exported(Name),
    /// Only with the scope of the user's module that keeps it private.
    Private(ModuleId),
}

#[derive(Clone)]
struct KnownInfo {
    handle: Handle,
    listing: Rc<Info>,
    /// What [`Facts::progress`] was when GHCi was asked.
    progress: usize,
}

pub struct Facts<'a> {
    pub project: &'a Project,
    pub session: &'a mut Session,
    pub rejected: Rejected,
    /// `None` for what no visible module exports.
    known: HashMap<Entity, Option<KnownInfo>>,
    in_scope: HashMap<(ModuleId, Entity), Option<Entity>>,
    /// The modules of packages that define what has been asked about, and those that define a
    /// class or a family among that.
    loaded: HashSet<String>,
    loaded_with_owners: HashSet<String>,
}

fn is_owner(listing: &Info) -> bool {
    matches!(listing.definition, Some(TypeDefinition::Class(_) | TypeDefinition::Family(_)))
}

impl<'a> Facts<'a> {
    pub fn new(project: &'a Project, session: &'a mut Session) -> Result<Self, Error> {
        session.load_somehow(project)?;
        let mut facts = Facts {
            project,
            session,
            rejected: Rejected::default(),
            known: HashMap::default(),
            in_scope: HashMap::default(),
            loaded: HashSet::default(),
            loaded_with_owners: HashSet::default(),
        };
        facts.rejected = Rejected::new(&mut facts);
        Ok(facts)
    }

    /// The commands that bring the instances of the roots into view, and no name.
    fn imports(&self) -> String {
        let roots = self.project.files.iter().take(self.project.root_count);
        roots.map(|file| format!("import {} ()\n", file.module.name)).collect()
    }

    /// The commands that give the prompt the scope of `module`.
    fn inside(&self, module: ModuleId) -> String {
        let name = &self.project.files[module].module.name;
        let flags = "-fno-implicit-import-qualified -XNoStarIsType";
        format!(":module *{name}\n{}:seti {flags}", self.imports())
    }

    fn ask(&mut self, setting: &str, command: &str) -> Vec<String> {
        let reply = self.session.ask(setting, command);
        let reply = if error_in(&reply).is_some() { Vec::new() } else { reply };
        reply.iter().map(|line| without_packages(line, self.project)).collect()
    }

    fn ask_globally(&mut self, command: &str) -> Vec<String> {
        let flags = "-fimplicit-import-qualified -XNoStarIsType";
        self.ask(&format!(":module\n{}:seti {flags}", self.imports()), command)
    }

    /// The entity that `listing` is about, if `text` is its bare name.
    fn subject(&self, listing: &Info, text: &str, space: Space) -> Option<Entity> {
        let place = if space == Space::Types { &listing.type_place } else { &listing.value_place };
        let module = match place.as_ref()? {
            DeclaredAt::Written(point) => &self.project.files[point.module].module.name,
            DeclaredAt::Imported(module) => module,
        };
        types::entity(&Name::new(module, text).written(), space)
    }

    /// The listing of a type shows a constructor of the same name, even one that is not in scope.
    fn is_usable(&mut self, module: Option<ModuleId>, name: &Name, space: Space) -> bool {
        let command = format!(":type {}", name.prefix());
        space == Space::Types
            || match module {
                Some(module) => !self.ask(&self.inside(module), &command).is_empty(),
                None => !self.ask_globally(&command).is_empty(),
            }
    }

    /// What `name` means in `module`.
    pub fn resolve(&mut self, module: ModuleId, name: &Name, space: Space) -> Option<Entity> {
        let key = (module, Entity { name: name.clone(), space });
        if !self.in_scope.contains_key(&key) {
            let reply = self.ask(&self.inside(module), &format!(":info {}", name.prefix()));
            let found =
                self.subject(&Info::parse(&name.text, &reply, self.project), &name.text, space);
            let is_usable = found.is_some() && self.is_usable(Some(module), name, space);
            let found = if is_usable { found } else { None };
            self.in_scope.insert(key.clone(), found);
        }
        self.in_scope[&key].clone()
    }

    /// `line`, which GHC has printed with the scope of `module`, as it would be with none.
    fn with_global_names(&mut self, module: ModuleId, line: &str) -> String {
        let reserved = ["->", "=>", "::", "=", "|", "@", ".", "!", "...", ":"];
        let mut global = String::new();
        let mut done = 0;
        let mut space = Space::Types;
        for token in tokens(line) {
            if matches!(token.kind, Lexeme::Constructor | Lexeme::Operator)
                && !reserved.contains(&token.text)
                && let Some(entity) = self.resolve(module, &Name::parse(token.text), space)
            {
                global.extend([&line[done..token.start], &entity.name.written()]);
                done = token.end;
            }
            space = if token.text == "'" { Space::Values } else { Space::Types };
        }
        global + &line[done..]
    }

    fn list(&mut self, entity: &Entity, handle: Handle) -> Option<KnownInfo> {
        let reply = match &handle {
            Handle::Exported(name) => self.ask_globally(&format!(":info! {}", name.prefix())),
            &Handle::Private(module) => {
                let command = format!(":info! {}", entity.name.prefix());
                let reply = self.ask(&self.inside(module), &command);
                reply.iter().map(|line| self.with_global_names(module, line)).collect()
            }
        };
        let listing = Info::parse(&entity.name.text, &reply, self.project);
        let subject = self.subject(&listing, &entity.name.text, entity.space);
        if !entity.is_built_in() && subject.as_ref() != Some(entity) {
            return None;
        }
        if self.module_of(entity).is_none() {
            self.loaded.insert(entity.name.qualifier.clone());
            if is_owner(&listing) {
                self.loaded_with_owners.insert(entity.name.qualifier.clone());
            }
        }
        Some(KnownInfo { handle, progress: self.progress(&listing), listing: listing.into() })
    }

    /// The ways to try. If the module of a package's entity is hidden, another may export it.
    fn handles(&self, entity: &Entity) -> Vec<Handle> {
        let own = &entity.name.qualifier;
        let exported = |module: &str| Handle::Exported(Name::new(module, &entity.name.text));
        if let Some(module) = self.module_of(entity) {
            return vec![exported(own), Handle::Private(module)];
        }
        let imports = self.project.files.iter().flat_map(|file| &file.module.imports);
        let packaged = imports.filter(|import| self.project.imported(import).is_none());
        let parents = own.rmatch_indices('.').map(|(dot, _)| &own[..dot]);
        let others = packaged.map(|import| &*import.module).chain(parents);
        let mut modules =
            Vec::from_iter(IndexSet::<&str>::from_iter([&**own].into_iter().chain(others)));
        let likeness =
            |module: &str| own.bytes().zip(module.bytes()).take_while(|(a, b)| a == b).count();
        modules[1..].sort_by_key(|module| std::cmp::Reverse(likeness(module)));
        modules.into_iter().map(exported).collect()
    }

    fn known(&mut self, entity: &Entity) -> Option<&KnownInfo> {
        if !self.known.contains_key(entity) {
            let found =
                self.handles(entity).into_iter().find_map(|handle| self.list(entity, handle));
            self.known.insert(entity.clone(), found);
        }
        self.known[entity].as_ref()
    }

    /// `None` if GHCi cannot be asked about it.
    pub fn listing(&mut self, entity: &Entity) -> Option<Rc<Info>> {
        Some(self.known(entity)?.listing.clone())
    }

    /// GHCi lists only the instances of the modules that it has loaded, and loads one when it is
    /// asked about it. An instance lies with its class or with a type, unless it is imported. So
    /// the listing of a class can grow with any module, and that of a type with one of a class.
    fn progress(&self, listing: &Info) -> usize {
        if is_owner(listing) { self.loaded.len() } else { self.loaded_with_owners.len() }
    }

    /// Asks again if the listing may have grown, and returns whether it did ask.
    pub fn refresh(&mut self, entity: &Entity) -> bool {
        let known = self.known.get(entity).cloned().flatten();
        let is_stale = |known: &KnownInfo| known.progress < self.progress(&known.listing);
        let Some(known) = known.filter(is_stale) else { return false };
        if self.module_of(entity).is_some() {
            return false;
        }
        let again = self.list(entity, known.handle);
        self.known.insert(entity.clone(), again);
        true
    }

    pub fn module_of(&self, entity: &Entity) -> Option<ModuleId> {
        self.project.by_name.get(&entity.name.qualifier).copied()
    }

    /// A module from which the user can import `entity`. One that the project imports comes first,
    /// as the module that defines it may be hidden or internal.
    pub fn exporter(&mut self, entity: &Entity) -> Option<String> {
        let public = Name::new(&public_module(&entity.name.qualifier), &entity.name.text);
        let mut handles = self.handles(entity);
        handles.remove(0);
        handles.push(Handle::Exported(public));
        handles.into_iter().find_map(|handle| match handle {
            Handle::Exported(name) if self.is_exported(&name, entity) => Some(name.qualifier),
            _ => None,
        })
    }

    /// Whether the module that qualifies `name` exports `entity`.
    pub fn is_exported(&mut self, name: &Name, entity: &Entity) -> bool {
        if public_module(&name.qualifier) != name.qualifier {
            return false;
        }
        let reply = self.ask_globally(&format!(":info {}", name.prefix()));
        let listing = Info::parse(&name.text, &reply, self.project);
        self.subject(&listing, &name.text, entity.space).as_ref() == Some(entity)
            && self.is_usable(None, name, entity.space)
    }

    /// A type as GHC has printed it with the scope of `module`.
    pub fn read_type(&mut self, module: ModuleId, text: &str) -> Type {
        let text = without_packages(text, self.project);
        types::parse_type(&self.with_global_names(module, &text))
    }

    /// The top-level declaration of a type or a class of the user's.
    pub fn declaration_of(&mut self, entity: &Entity) -> Option<Span> {
        let DeclaredAt::Written(point) = self.listing(entity)?.type_place.clone()? else {
            return None;
        };
        let types = &self.project.files[point.module].module.types;
        Some(around(types, point.offset, |extent| &extent.range)?.span)
    }

    /// A name by which `module` can refer to `entity`.
    pub fn name_in(&mut self, module: ModuleId, entity: &Entity) -> Option<Name> {
        let imports = &self.project.files[module].module.imports;
        let qualifiers = [""].into_iter().chain(imports.iter().map(|import| &*import.alias));
        let mut names = qualifiers.map(|qualifier| Name::new(qualifier, &entity.name.text));
        names.find(|name| self.resolve(module, name, entity.space).as_ref() == Some(entity))
    }
}
