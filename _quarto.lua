-- Renders a copy of each built issue. The issue itself may have been mailed, and its manifest
-- holds the hash of every file, so it is only read. Quarto runs this with its own Pandoc.

local path, system = pandoc.path, pandoc.system
local ARCHIVES, OUTPUT = "reports", "_rendered"
local SOURCES = { "_quarto.yml", "bulletin.qmd", "profiles.json", "theme", "figures", "tables" }
-- Typst searches these in depth. The bundled fonts are packages of the checkout's environment.
local FONTS = "format: {typst: {font-paths: [theme/fonts, ../../../.venv]}}\n"

local function say(message)
  io.stderr:write(message, "\n")
end

local function stop(message)
  say(message)
  os.exit(1)
end

-- The names in a folder, in order, or nil if it is not a folder.
local function list(folder)
  local is_folder, names = pcall(system.list_directory, folder)
  if not is_folder then return nil end
  table.sort(names)
  return pandoc.List(names)
end

local function copy(source, target)
  local names = list(source)
  if not names then return system.copy(source, target) end
  system.make_directory(target)
  for _, name in ipairs(names) do
    copy(path.join({ source, name }), path.join({ target, name }))
  end
end

-- Each as <name>/<date>.
local function list_issues()
  local issues = {}
  for _, name in ipairs(list(ARCHIVES) or {}) do
    for _, day in ipairs(list(path.join({ ARCHIVES, name })) or {}) do
      local files = day:match("^%d%d%d%d%-%d%d%-%d%d$") and list(path.join({ ARCHIVES, name, day }))
      if files and files:includes("bulletin.qmd") then
        table.insert(issues, path.join({ name, day }))
      end
    end
  end
  return issues
end

-- The Quarto that is running this script, which need not be on PATH.
local function find_quarto()
  local folder = os.getenv("QUARTO_BIN_PATH")
  local programs = system.os == "mingw32" and { "quarto.exe", "quarto.cmd" } or { "quarto" }
  for _, program in ipairs(programs) do
    if folder and list(folder):includes(program) then return path.join({ folder, program }) end
  end
  return "quarto"
end

local function render(source, target)
  -- Afresh, so that a failure leaves no earlier document to be taken for this one.
  if list(target) then system.remove_directory(target, true) end
  system.make_directory(target, true)
  local files = list(source)
  for _, name in ipairs(SOURCES) do
    if files:includes(name) then copy(path.join({ source, name }), path.join({ target, name })) end
  end
  -- Without it, Quarto would take the copy for a part of this project.
  if not files:includes("_quarto.yml") then error("its _quarto.yml is missing", 0) end
  system.with_working_directory(target, function()
    system.write_file("_quarto.yml.local", FONTS)
    pandoc.pipe(find_quarto(), { "render", "--log-level", "warning" }, "")
  end)
end

if not system.copy then stop("This Quarto is too old to render the issues. Install 1.9 or later.") end
local issues, failed = list_issues(), {}
if #issues == 0 then
  stop(
    "There is no built issue in reports/<name>/<date>/ to render. Build one with `make bulletin` or "
      .. "`epibulletin build reports/tokyo.toml`, then run `quarto render` again."
  )
end
for _, issue in ipairs(issues) do
  local source, target = path.join({ ARCHIVES, issue }), path.join({ OUTPUT, issue })
  local rendered, reason = pcall(render, source, target)
  if rendered then
    say(("Rendered %s into %s. The issue itself is unchanged."):format(source, target))
  else
    say(("%s could not be rendered: %s"):format(source, tostring(reason)))
    table.insert(failed, source)
  end
end
if #failed > 0 then stop("Not rendered: " .. table.concat(failed, ", ")) end
