-- { users { theme pinned { title } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce(to_json((users_page_2.options_1 ->> 'theme')::text)::text, 'null'), case when posts_3."id" is null then 'null' else '1'
    end, coalesce(to_json(posts_3."title"::text)::text, 'null')) as v
  from (
    select users_1."id" as sort_0, users_1."options" as options_1
    from "public"."users" users_1
    where users_1."deleted_at" is null
    order by 1 limit 100001) users_page_2
   left join "public"."posts" posts_3 on posts_3."id" = case
    when (users_page_2.options_1 ->> 'pinned_id')::text ~ '^(0|-?[1-9][0-9]{0,18})$' then case
     when (users_page_2.options_1 ->> 'pinned_id')::text::numeric between -9223372036854775808 and 9223372036854775807 then (users_page_2.options_1 ->> 'pinned_id')::text::bigint
    end
   end and posts_3."deleted_at" is null
  order by users_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  if(convert(
    case
     when json_type(json_extract(users_page_2.options_1, '$."theme"')) <> 'NULL' then json_unquote(json_extract(users_page_2.options_1, '$."theme"'))
    end using utf8mb4) collate utf8mb4_bin is null,
   'null',
   json_quote(convert(convert(
      case
       when json_type(json_extract(users_page_2.options_1, '$."theme"')) <> 'NULL' then json_unquote(json_extract(users_page_2.options_1, '$."theme"'))
      end using utf8mb4) collate utf8mb4_bin using utf8mb4))),
  ',', case when posts_3.`id` is null then 'null' else '1' end, ',',
  if(posts_3.`title` is null, 'null', json_quote(convert(posts_3.`title` using utf8mb4)))) as v
from (
  select users_1.`id` as sort_0, users_1.`options` as options_1
  from `users` users_1
  where users_1.`deleted_at` is null
  order by users_1.`id` limit 100001) users_page_2
 left join `posts` posts_3 on posts_3.`id` = case when convert(convert(
    case
     when json_type(json_extract(users_page_2.options_1, '$."pinned_id"')
     ) <> 'NULL' then json_unquote(json_extract(users_page_2.options_1, '$."pinned_id"'))
    end using utf8mb4) collate utf8mb4_bin using utf8mb4
  ) regexp '^(0|-{0,1}[1-9][0-9]{0,19})$' then case when cast(convert(cast(convert(convert(
        case
         when json_type(json_extract(users_page_2.options_1, '$."pinned_id"')
         ) <> 'NULL' then json_unquote(json_extract(users_page_2.options_1, '$."pinned_id"'))
        end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed) using utf8mb4) as binary) = cast(convert(convert(
      case
       when json_type(json_extract(users_page_2.options_1, '$."pinned_id"')
       ) <> 'NULL' then json_unquote(json_extract(users_page_2.options_1, '$."pinned_id"'))
      end using utf8mb4) collate utf8mb4_bin using utf8mb4) as binary) then cast(convert(convert(
      case
       when json_type(json_extract(users_page_2.options_1, '$."pinned_id"')
       ) <> 'NULL' then json_unquote(json_extract(users_page_2.options_1, '$."pinned_id"'))
      end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed)
  end
 end and posts_3.`deleted_at` is null
order by users_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  if (convert (case when json_type(
      json_extract(case when json_valid(users_page_2.options_1) then convert (users_page_2.options_1 using utf8mb4) end, '$."theme"')
     ) <> 'NULL' then json_unquote(
      json_extract(case when json_valid(users_page_2.options_1) then convert (users_page_2.options_1 using utf8mb4) end, '$."theme"'))
    end using utf8mb4) collate utf8mb4_bin is null,
   'null',
   json_quote(convert (convert (case when json_type(
        json_extract(case when json_valid(users_page_2.options_1) then convert (users_page_2.options_1 using utf8mb4) end, '$."theme"')
       ) <> 'NULL' then json_unquote(
        json_extract(case when json_valid(users_page_2.options_1) then convert (users_page_2.options_1 using utf8mb4) end, '$."theme"'))
      end using utf8mb4) collate utf8mb4_bin using utf8mb4))),
  ',', case when posts_3.`id` is null then 'null' else '1' end, ',',
  if (posts_3.`title` is null, 'null', json_quote(convert (posts_3.`title` using utf8mb4)))) as v
from (
  select users_1.`id` as sort_0, users_1.`options` as options_1
  from `users` users_1
  where users_1.`deleted_at` is null
  order by users_1.`id` limit 100001) users_page_2
 left join `posts` posts_3 on posts_3.`id` = case when convert (convert (case when json_type(
      json_extract(case when json_valid(users_page_2.options_1) then convert (users_page_2.options_1 using utf8mb4) end, '$."pinned_id"')
     ) <> 'NULL' then json_unquote(
      json_extract(case when json_valid(users_page_2.options_1) then convert (users_page_2.options_1 using utf8mb4) end, '$."pinned_id"'))
    end using utf8mb4) collate utf8mb4_bin using utf8mb4
  ) regexp '^(0|-{0,1}[1-9][0-9]{0,19})$' then case when cast(convert (cast(convert (convert (case when json_type(
          json_extract(case when json_valid(users_page_2.options_1) then convert (users_page_2.options_1 using utf8mb4) end, '$."pinned_id"'
          )) <> 'NULL' then json_unquote(
          json_extract(case when json_valid(users_page_2.options_1) then convert (users_page_2.options_1 using utf8mb4) end, '$."pinned_id"'
          ))
        end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed) using utf8mb4) as binary
   ) = cast(convert (convert (case when json_type(
        json_extract(case when json_valid(users_page_2.options_1) then convert (users_page_2.options_1 using utf8mb4) end, '$."pinned_id"')
       ) <> 'NULL' then json_unquote(
        json_extract(case when json_valid(users_page_2.options_1) then convert (users_page_2.options_1 using utf8mb4) end, '$."pinned_id"')
       )
      end using utf8mb4) collate utf8mb4_bin using utf8mb4) as binary) then cast(convert (convert (case when json_type(
        json_extract(case when json_valid(users_page_2.options_1) then convert (users_page_2.options_1 using utf8mb4) end, '$."pinned_id"')
       ) <> 'NULL' then json_unquote(
        json_extract(case when json_valid(users_page_2.options_1) then convert (users_page_2.options_1 using utf8mb4) end, '$."pinned_id"')
       )
      end using utf8mb4) collate utf8mb4_bin using utf8mb4) as signed)
  end
 end and posts_3.`deleted_at` is null
order by users_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    json_quote(cast(case json_type(
       case when json_valid(users_page_2.options_1, 5) then users_page_2.options_1 end, '$."theme"') when 'true' then 'true'
       when 'false' then 'false'
       else json_extract(case when json_valid(users_page_2.options_1, 5) then users_page_2.options_1 end, '$."theme"') || ''
      end as text)),
    case when posts_3."id" is null then 'null' else '1' end, json_quote(cast(posts_3."title" as text))) as v
  from (
    select users_1."id" as sort_0, users_1."options" as options_1
    from "users" users_1
    where (random() & 255 or joinery_tick (users_1."id")) and users_1."deleted_at" is null
    order by users_1."id" limit 100001) users_page_2
   left join "posts" posts_3 on posts_3."id" = case when cast(cast(cast(case json_type(
        case when json_valid(users_page_2.options_1, 5) then users_page_2.options_1 end, '$."pinned_id"') when 'true' then 'true'
        when 'false' then 'false'
        else json_extract(case when json_valid(users_page_2.options_1, 5) then users_page_2.options_1 end, '$."pinned_id"') || ''
       end as text) as integer) as text) = cast(case json_type(
      case when json_valid(users_page_2.options_1, 5) then users_page_2.options_1 end, '$."pinned_id"') when 'true' then 'true'
      when 'false' then 'false'
      else json_extract(case when json_valid(users_page_2.options_1, 5) then users_page_2.options_1 end, '$."pinned_id"') || ''
     end as text) then cast(cast(case json_type(
       case when json_valid(users_page_2.options_1, 5) then users_page_2.options_1 end, '$."pinned_id"') when 'true' then 'true'
       when 'false' then 'false'
       else json_extract(case when json_valid(users_page_2.options_1, 5) then users_page_2.options_1 end, '$."pinned_id"') || ''
      end as text) as integer)
   end and posts_3."deleted_at" is null
  order by users_page_2.sort_0 limit -1 offset 0) r;
