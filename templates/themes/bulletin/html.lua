-- Writes the body and the variables of page.html. Everything is inlined: the page is one file.

local stringify = pandoc.utils.stringify
local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;" }
local MEDIA_TYPES = { svg = "image/svg+xml", png = "image/png", jpg = "image/jpeg", jpeg = "image/jpeg" }
local BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
-- Shorter tables are read at a glance, and need no sorting.
local SORTABLE_ROWS = 6
-- The embedded engine puts each figure and table back in its place itself, which is faster.
local PLACEHOLDER = "<!--exhibit-->"

local PERCENT_CODES = {}
for byte = 0, 255 do PERCENT_CODES[string.char(byte)] = ("%%%02X"):format(byte) end

local function escape(text) return (text:gsub('[&<>"]', ENTITIES)) end

local function read(path)
  local file = io.open(path, "rb")
  if not file then return nil end
  local content = file:read("a")
  file:close()
  return content
end

local function encode_base64(bytes)
  return (bytes:gsub("..?.?", function(group)
    local bits, letters = string.unpack(">I3", group .. "\0\0"), ""
    for place = 0, #group do
      local index = (bits >> (18 - 6 * place) & 63) + 1
      letters = letters .. BASE64:sub(index, index)
    end
    return letters .. ("="):rep(3 - #group)
  end))
end

local function write_sparkline(span)
  if span.classes[1] ~= "spark" then return nil end
  local points = span.attributes.points
  return pandoc.RawInline("html", (
    '<svg class="spark" role="img" aria-label="%s" viewBox="0 0 100 100" preserveAspectRatio="none">'
    .. '<path d="M%sh0"/><path class="latest" d="M%sh0"/></svg>'
  ):format(escape(span.attributes.label), points:gsub(";", "h0M"), points:match("%d+,%d+$")))
end

local function write_blocks(blocks)
  return pandoc.write(pandoc.Pandoc(blocks):walk({ Span = write_sparkline }), "html", { wrap_text = "none", html_math_method = "mathml" })
end

-- Calling Pandoc's writer for each cell would take seconds on a long table.
local function write_line(block)
  if not block then return "" end
  for _, inline in ipairs(block.content) do
    if inline.t ~= "Str" and inline.t ~= "Space" then
      return write_blocks({ pandoc.Plain(block.content) })
    end
  end
  return escape(stringify(block))
end

local function write_download(path, exhibit, labels)
  local content = path and read(path)
  if not content then return "" end
  local address = content:gsub('[%c%%#"&<>{}?\\ ]', PERCENT_CODES)
  return ('<p class="download"><a download="%s" aria-label="%s" href="data:text/csv;charset=utf-8,%s">%s</a></p>'):format(
    escape(path:match("[^/]*$")),
    escape((labels["download-of"]:gsub("<label>", { ["<label>"] = exhibit.name }))),
    address,
    escape(labels.download)
  )
end

local function inline_svg(svg, class, alt)
  local opening, rest = svg:match("(<svg%s[^>]*>)(.*)")
  local kept = opening:sub(#"<svg" + 1):gsub('%swidth="[^"]*"', ""):gsub('%sheight="[^"]*"', "")
  return ('<svg class="%s" role="img" aria-label="%s"'):format(class, escape(alt)) .. kept .. rest
end

local function write_caption(div, exhibit)
  return ('<b>%s</b> %s'):format(escape(exhibit.opening), write_line(div.content[2]))
end

local halves = 0

local function write_figure(div, exhibit, labels)
  local image, half = div.content[1].content[1], div.attributes.half
  local alt = image.attributes["fig-alt"]
  local wide = read(half or image.src) or error("The issue has no file " .. (half or image.src))
  local narrow = not half and read((image.src:gsub("%.svg$", ".narrow.svg")))
  if half then halves = halves + 1 end
  local class = half and (' class="half%s"'):format(halves % 2 == 0 and " second" or "") or ""
  return table.concat({
    ('<figure id="%s"%s><figcaption>%s</figcaption>'):format(div.identifier, class, write_caption(div, exhibit)),
    '<div class="chart">',
    inline_svg(wide, narrow and "wide" or "any", alt),
    narrow and inline_svg(narrow, "narrow", alt) or "",
    "</div>",
    write_download(div.attributes.data, exhibit, labels),
    "</figure>",
  })
end

-- Short cells stay on one line and long ones keep a readable width, so a narrow table scrolls.
local function write_row(texts, sides, is_header)
  local cells = {}
  for index, text in ipairs(texts) do
    local width = text:find("[^ -~]") and pandoc.layout.real_length(text) or #text
    local fit = width <= (sides[index] == "" and 16 or 26) and "short" or "prose"
    local scope = text ~= "" and (is_header and "col" or index == 1 and "row")
    local pattern = scope and '<th scope="' .. scope .. '" class="%s">%s</th>' or '<td class="%s">%s</td>'
    cells[index] = pattern:format(sides[index] .. fit, text)
  end
  return "<tr>" .. table.concat(cells) .. "</tr>"
end

local function write_cells(row)
  return row.cells:map(function(cell) return write_line(cell.contents[1]) end)
end

-- The embedded engine hands over a long table's plain rows in a file, with an empty line for each other row.
local function list_rows(grid, aside)
  local parsed = pandoc.List(grid.bodies[1] and grid.bodies[1].body or {}):map(write_cells)
  if not aside then return parsed end
  local rows, taken = {}, 0
  for line in escape(read(aside)):gmatch("(.-)\n") do
    local texts = {}
    for text in line:gmatch("(.-)\t") do texts[#texts + 1] = text end
    if line == "" then taken = taken + 1 end
    rows[#rows + 1] = line == "" and parsed[taken] or texts
  end
  return rows
end

-- The box can take the focus, so that the keyboard can scroll it.
local function write_grid(grid, naming, aside)
  local sides, rows = {}, {}
  for index, column in ipairs(grid.colspecs) do
    sides[index] = column[1] == "AlignRight" and "number " or ""
  end
  for index, row in ipairs(list_rows(grid, aside)) do
    rows[index] = write_row(row, sides, false)
  end
  return ('<div class="scroller" role="group" tabindex="0" %s><table %s%s><thead>%s</thead><tbody>\n%s\n</tbody></table></div>'):format(
    naming,
    naming,
    #rows >= SORTABLE_ROWS and naming:find("labelledby") and ' class="sortable"' or "",
    grid.head.rows[1] and write_row(write_cells(grid.head.rows[1]), sides, true) or "",
    table.concat(rows, "\n")
  )
end

local function write_table(div, exhibit, labels)
  return ('<figure id="%s" class="table"><figcaption id="caption-%s">%s</figcaption>%s%s</figure>'):format(
    div.identifier,
    div.identifier,
    write_caption(div, exhibit),
    write_grid(div.content[1], ('aria-labelledby="caption-%s"'):format(div.identifier), div.attributes["rows-aside"]),
    write_download(div.attributes.data, exhibit, labels)
  )
end

local function write_contents(blocks, labels)
  local entries = pandoc.List()
  for _, block in ipairs(blocks) do
    if block.t == "Header" and block.level == 2 then
      entries:insert(('<li><a href="#%s">%s</a></li>'):format(block.identifier, escape(stringify(block))))
    end
  end
  if #entries < 2 then return nil end
  if blocks[1].t ~= "Header" then
    entries:insert(1, ('<li><a href="#top">%s</a></li>'):format(escape(labels.summary)))
  end
  return table.concat(entries, "\n")
end

-- The area picker follows page one. No "<" of its data may end the script that holds them.
local function add_picker(blocks, profiles)
  local labels = pandoc.json.decode(profiles:match('"labels":({.-"}),"caveats":'), false)
  local _, place = blocks:find_if(function(block) return block.t == "Header" and block.level == 2 end)
  local picker = ('<noscript><p>%s</p></noscript><script type="application/json" id="profiles-data">%s</script>'):format(
    escape(labels.no_script), (profiles:gsub("<", "\\u003c"))
  )
  place = place or #blocks + 1
  blocks:insert(place, pandoc.Div(pandoc.RawBlock("html", picker), { class = "picker-data" }))
  blocks:insert(place, pandoc.Header(2, labels.heading, { id = "sec-your-area" }))
  return blocks
end

local function gather_variables(document, settings, has_picker)
  local page = { contents = write_contents(document.blocks, settings.labels) }
  for key, value in pairs(settings) do
    if type(value) == "string" then page[key] = escape(value) end
  end
  for key, value in pairs(settings.labels) do page["label-" .. key] = escape(value) end
  if settings.logo then
    local media_type = MEDIA_TYPES[settings.logo:match("%w+$")]
    page.logo = ("data:%s;base64,%s"):format(media_type, encode_base64(read(settings.logo)))
  end
  page.style = read("theme/base.css") .. read("theme/bulletin.css") .. read("theme/front.css")
    .. (has_picker and read("theme/profiles.css") or "") .. (read("theme/custom.css") or "")
  page.script = read("theme/contents.js") .. read("theme/tables.js") .. read("theme/tips.js")
    .. (has_picker and read("theme/profile-charts.js") .. read("theme/profiles.js") or "")
  for key, value in pairs(page) do page[key] = pandoc.Inlines(pandoc.RawInline("html", value)) end
  return page
end

return function(document, settings, exhibits)
  local aside = document.meta["set-aside"] and assert(io.open(stringify(document.meta["set-aside"]), "wb"))
  local function raw(text)
    if aside then aside:write(text, PLACEHOLDER) end
    return pandoc.RawBlock("html", aside and PLACEHOLDER or text), false
  end
  local profiles = read("profiles.json")
  if profiles then document.blocks = add_picker(document.blocks, profiles) end
  document.meta.page = gather_variables(document, settings, profiles ~= nil)
  local body = document.blocks:walk({
    traverse = "topdown",
    Div = function(div)
      local exhibit = exhibits[div.identifier]
      if exhibit then
        return raw((exhibit.kind == "fig" and write_figure or write_table)(div, exhibit, settings.labels))
      end
      if div.classes:includes("picker-data") then return raw(div.content[1].text) end
      div.attributes = {}
      return div
    end,
    Table = function(grid)
      return raw(write_grid(grid, ('aria-label="%s"'):format(escape(stringify(grid.head.rows[1].cells[1].contents)))))
    end,
  })
  if aside then assert(aside:close()) end
  document.blocks = body
  return document
end
