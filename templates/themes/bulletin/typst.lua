-- Writes the document as calls of the functions in style.typ, one item of `flow` per block.

local stringify = pandoc.utils.stringify
local BOXES = { "finding", "caveat", "notice", "editor-note", "key-messages", "small-print", "lead-in" }
local SPANS = { up = true, down = true, steady = true }

-- Text goes in as Typst strings, in which nothing is markup. Braces are coded for Quarto's sake,
-- which looks for shortcodes even here.
local function quote(text)
  return '"' .. text:gsub('[\\"{\n]', function(c) return ("\\u{%x}"):format(c:byte()) end) .. '"'
end

local function raw(code) return pandoc.RawInline("typst", code) end

local function quote_text(inlines)
  local result, run = pandoc.Inlines({}), {}
  local function flush()
    if #run > 0 then result:insert(raw("#" .. quote(table.concat(run)) .. ";")) end
    run = {}
  end
  for _, inline in ipairs(inlines) do
    if inline.t == "Str" then
      run[#run + 1] = inline.text
    elseif inline.t == "Space" or inline.t == "SoftBreak" then
      run[#run + 1] = " "
    else
      flush()
      result:insert(inline)
    end
  end
  flush()
  return result
end

local function is_plain(block)
  for _, inline in ipairs(block.content) do
    if inline.t ~= "Str" and inline.t ~= "Space" then return false end
  end
  return true
end

local function write_span(span)
  local function wrap(call) return { raw("#" .. call .. "[") } .. span.content .. { raw("];") } end
  local class = span.classes[1]
  if SPANS[class] then
    return wrap("direction(" .. quote(class) .. ")")
  elseif class == "unit" then
    return wrap("unit")
  elseif class == "level" then
    return wrap("level(" .. span.classes[2]:match("%d") .. ")")
  elseif class == "spark" then
    local runs = span.attributes.points:gsub("%d+,%d+", "(%0),"):gsub(";", "), (")
    return raw("#spark((" .. runs .. "));")
  end
end

-- Calling Pandoc's writer for each paragraph and cell would take seconds, so plain ones go round it.
local function write_blocks(blocks)
  local paragraphs = pandoc.List()
  for _, block in ipairs(blocks) do
    if block.t ~= "Para" or not is_plain(block) then break end
    paragraphs:insert("#" .. quote(stringify(block)) .. ";")
  end
  if #paragraphs == #blocks then return "[" .. table.concat(paragraphs, "\n\n") .. "]" end
  local quoted = pandoc.Blocks(blocks):walk({
    Inlines = quote_text,
    Span = write_span,
    Header = function(header)
      local opening = ("#heading(level: %d)["):format(math.max(1, header.level - 1))
      return pandoc.Plain({ raw(opening) } .. header.content .. { raw("]") })
    end,
  })
  local code = pandoc.write(pandoc.Pandoc(quoted), "typst", { wrap_text = "none" })
  return "[" .. code:gsub("\n+$", "") .. "]"
end

local function write_line(block)
  if not block then return '""' end
  return is_plain(block) and quote(stringify(block)) or write_blocks({ pandoc.Plain(block.content) })
end

local function write_array(items) return "(" .. table.concat(items, ", ") .. (#items > 0 and ",)" or ")") end

local function write_row(row)
  return write_array(row.cells:map(function(cell) return write_line(cell.contents[1]) end))
end

local function write_grid(grid, attributes)
  local widths, sides, rows = {}, {}, {}
  for width in (attributes["tbl-colwidths"] or ""):gmatch("[%d.]+") do widths[#widths + 1] = width .. "fr" end
  for index, column in ipairs(grid.colspecs) do
    sides[index] = column[1] == "AlignRight" and "right" or "left"
    widths[index] = widths[index] or "auto"
  end
  local body = grid.bodies[1] and grid.bodies[1].body or {}
  for index = 1, math.min(#body, tonumber(attributes["print-rows"]) or #body) do
    rows[index] = write_row(body[index]) .. "\n"
  end
  return ("widths: %s, sides: %s, header: %s,\nrows: %s"):format(
    write_array(widths),
    write_array(sides),
    grid.head.rows[1] and write_row(grid.head.rows[1]) or "()",
    write_array(rows)
  )
end

local function write_naming(div, exhibit)
  return ("id: %s, opening: %s, caption: %s"):format(
    quote(div.identifier), quote(exhibit.opening), write_line(div.content[2])
  )
end

local function write_figure(div, exhibit)
  local image = div.content[1].content[1]
  return ("(%s, path: %s, alt: %s)"):format(
    write_naming(div, exhibit), quote("/" .. (div.attributes.half or image.src)), quote(image.attributes["fig-alt"])
  )
end

local function write_exhibit(div, exhibit)
  if exhibit.kind == "tbl" then
    local note = div.attributes["print-note"]
    local grid = write_grid(div.content[1], div.attributes)
    return ("table-item(%s, note: %s, %s)"):format(write_naming(div, exhibit), note and quote(note) or "none", grid)
  end
  return "figure-item" .. write_figure(div, exhibit)
end

local function write_item(block, exhibits, labels)
  if block.t == "Header" and block.classes:includes("divider") then
    return ("divider-item(%s, %s)"):format(quote(block.identifier), write_line(block))
  elseif block.t == "Header" then
    local level = math.max(1, block.level - 1)
    return ("heading-item(%d, %s, %s)"):format(level, quote(block.identifier), write_line(block))
  elseif block.t == "Table" then
    return ("table-item(%s)"):format(write_grid(block, {}))
  elseif block.t ~= "Div" then
    return ("text-item(%s)"):format(write_blocks({ block }))
  elseif exhibits[block.identifier] then
    return write_exhibit(block, exhibits[block.identifier])
  elseif block.classes:includes("page-break") then
    return "break-item"
  elseif block.classes:includes("missing-glyphs") then
    return ("small-print-item(%s)"):format(quote(labels["missing-glyphs"]))
  elseif block.classes:includes("indicators") then
    return ("indicator-item(%s)"):format(write_grid(block.content[1], block.attributes))
  end
  local box = pandoc.List(BOXES):find_if(function(name) return block.classes:includes(name) end)
  return ("%s-item(%s)"):format(box or "text", write_blocks(block.content))
end

local function write_dictionary(values)
  local fields = {}
  for key, value in pairs(values) do
    local kind = type(value)
    local code = kind == "table" and write_dictionary(value) or kind == "string" and quote(value)
    fields[#fields + 1] = ("%s: %s"):format(key, code or tostring(value))
  end
  table.sort(fields)
  return write_array(fields)
end

local function write_items(blocks, exhibits, labels)
  local function is_half(block) return block and block.t == "Div" and block.attributes.half end
  local items, index = pandoc.List(), 1
  while blocks[index] do
    local block, following = blocks[index], blocks[index + 1]
    if is_half(block) and is_half(following) then
      items[#items + 1] = ("pair-item(%s, %s)"):format(
        write_figure(block, exhibits[block.identifier]), write_figure(following, exhibits[following.identifier])
      )
      index = index + 2
    else
      items[#items + 1] = write_item(block, exhibits, labels)
      index = index + 1
    end
  end
  return items
end

-- flow.typ knows an item's height by its key. Code that looks at its context has no fixed height.
local function add_key(item, frame)
  if item:find("context", 1, true) then return item .. "\n" end
  return ('%s + (key: "%s")\n'):format(item, pandoc.utils.sha1(frame .. item))
end

return function(document, settings, exhibits)
  local frame = write_dictionary(settings)
  local items = write_items(document.blocks, exhibits, settings.labels):map(function(item) return add_key(item, frame) end)
  local code = ('#import "theme/front.typ": *\n#bulletin(%s,\n%s)'):format(frame, write_array(items))
  document.blocks = { pandoc.RawBlock("typst", code) }
  return document
end
