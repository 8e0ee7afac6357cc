-- { users { theme pinned { title } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce(to_json((p2.c1 ->> 'theme')::text)::text, 'null'), case when t3."id" is null then 'null' else '1' end,
    coalesce(to_json(t3."title"::text)::text, 'null')) as v
  from
   (select t1."id" as c0, t1."options" as c1 from "public"."users" t1 where t1."deleted_at" is null order by 1 limit 100001) p2
   left join "public"."posts" t3 on t3."id" = case
    when (p2.c1 ->> 'pinned_id')::text ~ '^(0|-?[1-9][0-9]{0,18})$' then case
     when (p2.c1 ->> 'pinned_id')::text::numeric between -9223372036854775808 and 9223372036854775807 then (p2.c1 ->> 'pinned_id')::text::bigint
    end
   end and t3."deleted_at" is null
  order by p2.c0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  if(convert(
    case when json_type(json_extract(p2.c1, '$."theme"')) <> 'NULL' then json_unquote(json_extract(p2.c1, '$."theme"')) end using utf8mb4
   ) collate utf8mb4_bin is null, 'null',
   json_quote(convert(convert(
      case when json_type(json_extract(p2.c1, '$."theme"')) <> 'NULL' then json_unquote(json_extract(p2.c1, '$."theme"')) end using utf8mb4
     ) collate utf8mb4_bin using utf8mb4))),
  ',', case when t3.`id` is null then 'null' else '1' end, ',', if(t3.`title` is null, 'null', json_quote(convert(t3.`title` using utf8mb4))
  )) as v
from
 (select t1.`id` as c0, t1.`options` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
 left join `posts` t3 on t3.`id` = case when convert(convert(
    case when json_type(json_extract(p2.c1, '$."pinned_id"')) <> 'NULL' then json_unquote(json_extract(p2.c1, '$."pinned_id"'))
    end using utf8mb4) collate utf8mb4_bin using utf8mb4
  ) regexp '^(0|-{0,1}[1-9][0-9]{0,19})$' then case when cast(convert(cast(convert(convert(
        case when json_type(json_extract(p2.c1, '$."pinned_id"')) <> 'NULL' then json_unquote(json_extract(p2.c1, '$."pinned_id"'))
        end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed) using utf8mb4) as binary) = cast(convert(convert(
      case when json_type(json_extract(p2.c1, '$."pinned_id"')) <> 'NULL' then json_unquote(json_extract(p2.c1, '$."pinned_id"'))
      end using utf8mb4) collate utf8mb4_bin using utf8mb4) as binary) then cast(convert(convert(
      case when json_type(json_extract(p2.c1, '$."pinned_id"')) <> 'NULL' then json_unquote(json_extract(p2.c1, '$."pinned_id"'))
      end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed)
  end
 end and t3.`deleted_at` is null
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  if (convert (
    case
     when json_type(json_extract(case when json_valid(p2.c1) then convert (p2.c1 using utf8mb4) end, '$."theme"')
     ) <> 'NULL' then json_unquote(json_extract(case when json_valid(p2.c1) then convert (p2.c1 using utf8mb4) end, '$."theme"'))
    end using utf8mb4) collate utf8mb4_bin is null,
   'null',
   json_quote(convert (convert (
      case
       when json_type(json_extract(case when json_valid(p2.c1) then convert (p2.c1 using utf8mb4) end, '$."theme"')
       ) <> 'NULL' then json_unquote(json_extract(case when json_valid(p2.c1) then convert (p2.c1 using utf8mb4) end, '$."theme"'))
      end using utf8mb4) collate utf8mb4_bin using utf8mb4))),
  ',', case when t3.`id` is null then 'null' else '1' end, ',',
  if (t3.`title` is null, 'null', json_quote(convert (t3.`title` using utf8mb4)))) as v
from
 (select t1.`id` as c0, t1.`options` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
 left join `posts` t3 on t3.`id` = case when convert (convert (
    case
     when json_type(json_extract(case when json_valid(p2.c1) then convert (p2.c1 using utf8mb4) end, '$."pinned_id"')
     ) <> 'NULL' then json_unquote(json_extract(case when json_valid(p2.c1) then convert (p2.c1 using utf8mb4) end, '$."pinned_id"'))
    end using utf8mb4) collate utf8mb4_bin using utf8mb4
  ) regexp '^(0|-{0,1}[1-9][0-9]{0,19})$' then case when cast(convert (cast(convert (convert (
        case
         when json_type(json_extract(case when json_valid(p2.c1) then convert (p2.c1 using utf8mb4) end, '$."pinned_id"')
         ) <> 'NULL' then json_unquote(json_extract(case when json_valid(p2.c1) then convert (p2.c1 using utf8mb4) end, '$."pinned_id"'))
        end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed) using utf8mb4) as binary) = cast(convert (convert (
      case
       when json_type(json_extract(case when json_valid(p2.c1) then convert (p2.c1 using utf8mb4) end, '$."pinned_id"')
       ) <> 'NULL' then json_unquote(json_extract(case when json_valid(p2.c1) then convert (p2.c1 using utf8mb4) end, '$."pinned_id"'))
      end using utf8mb4) collate utf8mb4_bin using utf8mb4) as binary) then cast(convert (convert (
      case
       when json_type(json_extract(case when json_valid(p2.c1) then convert (p2.c1 using utf8mb4) end, '$."pinned_id"')
       ) <> 'NULL' then json_unquote(json_extract(case when json_valid(p2.c1) then convert (p2.c1 using utf8mb4) end, '$."pinned_id"'))
      end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed)
  end
 end and t3.`deleted_at` is null
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    json_quote(cast(case json_type(
       case when json_valid(p2.c1, 5) then p2.c1 end, '$."theme"') when 'true' then 'true' when 'false' then 'false'
       else json_extract(case when json_valid(p2.c1, 5) then p2.c1 end, '$."theme"') || ''
      end as text)),
    case when t3."id" is null then 'null' else '1' end, json_quote(cast(t3."title" as text))) as v
  from (
    select t1."id" as c0, t1."options" as c1
    from "users" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by t1."id" limit 100001) p2
   left join "posts" t3 on t3."id" = case when cast(cast(cast(case json_type(
        case when json_valid(p2.c1, 5) then p2.c1 end, '$."pinned_id"') when 'true' then 'true' when 'false' then 'false'
        else json_extract(case when json_valid(p2.c1, 5) then p2.c1 end, '$."pinned_id"') || ''
       end as text) as integer) as text) = cast(case json_type(
      case when json_valid(p2.c1, 5) then p2.c1 end, '$."pinned_id"') when 'true' then 'true' when 'false' then 'false'
      else json_extract(case when json_valid(p2.c1, 5) then p2.c1 end, '$."pinned_id"') || ''
     end as text) then cast(cast(case json_type(
       case when json_valid(p2.c1, 5) then p2.c1 end, '$."pinned_id"') when 'true' then 'true' when 'false' then 'false'
       else json_extract(case when json_valid(p2.c1, 5) then p2.c1 end, '$."pinned_id"') || ''
      end as text) as integer)
   end and t3."deleted_at" is null
  order by p2.c0 limit -1 offset 0) r;
